import type { Command } from 'commander';
import fs from 'node:fs';
import path from 'node:path';
import { Console } from '../../console/console.js';
import { UserError } from '../../model/errors.js';
import { describeFailure } from '../failures.js';
import { integerBetween } from '../option-values.js';

async function open(db: string | undefined, { port = 0, browser }: { port?: number; browser: boolean }): Promise<void> {
  if (db !== undefined && !fs.statSync(db, { throwIfNoEntry: false })?.isFile())
    throw new UserError(`There is no file ${db}. Leave the name out to choose one, or to make a new database.`);
  const served = await Console.start({ file: db && path.resolve(db), port });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => served.stop());
  console.log(served.address);
  console.error('The console is at that address. It ends soon after you close its page, or now with Ctrl-C.');
  if (browser)
    await served
      .showInBrowser()
      .catch((error) => console.error(`${describeFailure(error)} Open the address yourself.`));
  await served.ended;
}

export function define(command: Command): void {
  command
    .argument('[db]', 'a FileMaker file or a database; without one, the page offers a choice')
    .option('--port <number>', 'the port on this machine (default: any that is free)', integerBetween(0, 65535))
    .option('--no-browser', 'only print the address')
    .action(open);
}
