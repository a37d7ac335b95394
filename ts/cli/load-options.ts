/** The flags that every import has, whatever it reads. */
import { type Command, Option } from 'commander';
import { LOAD_MODES } from '../transfer/loading/load-options.js';
import { collect, collectPairs } from './option-values.js';

export function addLoadOptions(command: Command): void {
  command
    .optionsGroup('Target:')
    .option('--table <name>', "the table to fill, which is made if need be (default: the file's name)")
    .addOption(new Option('--mode <mode>', 'what to do with the rows (default: add)').choices(LOAD_MODES))
    .option('--match <field>', 'update the records that agree in this field (repeatable)', collect)
    .option('--add-remaining', 'in an update mode, add the rows that update nothing')
    .option('--map <column=field>', 'send a column, by name or number, to a field (repeatable)', collectPairs)
    .option('--omit <column>', 'leave a column out (repeatable)', collect)
    .option('--type <column=type>', 'in a new table: text, number, date, time or timestamp (repeatable)', collectPairs);
}
