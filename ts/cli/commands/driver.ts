import type { Command } from 'commander';
import { DRIVER_LIBRARY, jdbcJar } from '../../setup/installation.js';
import {
  DRIVER_NAME,
  installDriver,
  removeOwnDataSources,
  uninstallDriver,
  uninstallEveryName,
} from '../../setup/registration.js';

async function uninstall({ name, all, dsns }: { name: string; all?: boolean; dsns?: boolean }): Promise<void> {
  for (const dsn of dsns ? await removeOwnDataSources() : []) console.log(`Removed the DSN "${dsn}"`);
  if (all) return (await uninstallEveryName()).forEach((removed) => console.log(`Removed the driver "${removed}"`));
  const file = await uninstallDriver(name);
  console.log(file ? `Removed the driver "${name}" from ${file}` : `The driver "${name}" is not registered`);
}

export function define(command: Command): void {
  command
    .command('path')
    .description("print the ODBC library's absolute path")
    .option('--jdbc', "print the JDBC driver's instead")
    .action(({ jdbc }: { jdbc?: boolean }) => console.log(jdbc ? jdbcJar() : DRIVER_LIBRARY));

  command
    .command('install')
    .description('register the driver in odbcinst.ini, so that Driver=fmsql finds it')
    .option('--name <name>', 'the name to register, such as "FileMaker ODBC"', DRIVER_NAME)
    .action(async ({ name }: { name: string }) => {
      console.log(`Registered the driver "${name}" in ${await installDriver(name)}`);
    });

  command
    .command('uninstall')
    .description('remove the driver from odbcinst.ini; DSNs and databases stay')
    .option('--name <name>', 'the name that it was registered under', DRIVER_NAME)
    .option('--all', 'every name that leads to this copy of fmsql')
    .option('--dsns', 'also remove the DSNs that use this copy')
    .action(uninstall);
}
