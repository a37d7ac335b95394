import type { Command } from 'commander';
import fs from 'node:fs';
import { UserError } from '../../model/errors.js';
import { withDatabase } from '../databases.js';

export function define(command: Command): void {
  command.argument('<db>', 'the file to make, such as shop.fmsql').action(async (path: string) => {
    if (fs.existsSync(path)) throw new UserError(`${path} already exists, and was left as it is.`);
    await withDatabase(path, { create: true }, () => {});
    console.log(`Created ${path}`);
  });
}
