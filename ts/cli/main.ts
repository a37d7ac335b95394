#!/usr/bin/env node
import { Command, CommanderError, Help } from 'commander';
import fs from 'node:fs';
import { packageVersion } from '../model/version.js';
import { ensureCompiled } from '../setup/installation.js';
import { COMMAND_GROUPS, COMMANDS } from './command-list.js';
import { describeFailure, isBrokenPipe } from './failures.js';

const EXIT_FAILED = 1;
const EXIT_MISUSED = 2;

const PURPOSE = `Opens FileMaker files without FileMaker: see what is in one, get it all out, query it with SQL,
or connect Excel, Power BI, Python and R to it through ODBC. It also keeps and shares databases of its own.`;

const EXAMPLES = `
Examples:
  fmsql open Invoices.fmp12
  fmsql Invoices.fmp12
  fmsql export Invoices.fmp12 invoices.xlsx
  fmsql query Invoices.fmp12 "SELECT * FROM Customers"`;

/** `fmsql FILE` is `fmsql info FILE`. A word that could be a mistyped command must be a file that exists. */
function withImpliedCommand(args: readonly string[]): readonly string[] {
  const [first = '-'] = args;
  if (first.startsWith('-') || first === 'help' || COMMANDS.some(({ name }) => name === first)) return args;
  return /[./\\]/.test(first) || fs.statSync(first, { throwIfNoEntry: false })?.isFile() ? ['info', ...args] : args;
}

async function main(args: readonly string[]): Promise<void> {
  const program: Command = new Command('fmsql')
    .description(PURPOSE.replace('\n', ' '))
    .usage('<command> [options]\n       fmsql <file>')
    .addHelpText('after', EXAMPLES)
    .configureHelp({
      subcommandTerm: (command) => (command.parent === program ? command.name() : new Help().subcommandTerm(command)),
    })
    .version(packageVersion(), '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .commandsGroup('Help:')
    .helpCommand('help [command]', "print a command's help")
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  const chosen = args[0] === 'help' ? args[1] : args[0];
  for (const [heading, entries] of Object.entries(COMMAND_GROUPS)) {
    for (const { name, summary, load } of entries) {
      const command = program.command(name).description(summary).helpGroup(heading);
      if (name !== chosen) continue;
      ensureCompiled();
      (await load()).define(command);
    }
  }
  await program.parseAsync(args, { from: 'user' });
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error) => {
  if (isBrokenPipe(error)) return;
  console.error(`fmsql: ${describeFailure(error)}`);
  process.exit(EXIT_FAILED);
});

try {
  await main(withImpliedCommand(process.argv.slice(2)));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_MISUSED;
  } else {
    console.error(`fmsql: ${describeFailure(error)}`);
    process.exitCode = EXIT_FAILED;
  }
}
