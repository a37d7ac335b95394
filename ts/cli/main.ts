#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { packageVersion } from '../model/version.js';
import { ensureCompiled } from '../setup/installation.js';
import { COMMANDS } from './command-list.js';
import { describeFailure, isBrokenPipe } from './failures.js';

const EXIT_FAILED = 1;
const EXIT_MISUSED = 2;

async function main(args: readonly string[]): Promise<void> {
  const program = new Command('fmsql')
    .description("An open SQL data source that speaks FileMaker's dialect")
    .version(packageVersion(), '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', "print a command's help")
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  const chosen = args[0] === 'help' ? args[1] : args[0];
  for (const { name, summary, load } of COMMANDS) {
    const command = program.command(name).description(summary);
    if (name !== chosen) continue;
    ensureCompiled();
    (await load()).define(command);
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
  await main(process.argv.slice(2));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_MISUSED;
  } else {
    console.error(`fmsql: ${describeFailure(error)}`);
    process.exitCode = EXIT_FAILED;
  }
}
