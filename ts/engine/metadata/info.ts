/** SQLGetInfo's answers by their numbers. The driver adds the few that concern itself, such as its own version. */
import type { MetadataContext } from './context.js';
import { dialectInfo } from './dialect-info.js';
import { INTERFACE_INFO } from './interface-info.js';

/** ODBC writes a version as ##.##.####. */
function versionText(version: string): string {
  const [major = '', minor = '', patch = ''] = version.split(/\D/);
  return `${major.padStart(2, '0')}.${minor.padStart(2, '0')}.${patch.padStart(4, '0')}`;
}

export function infoAnswers(context: MetadataContext): Record<number, string | number> {
  return {
    ...INTERFACE_INFO,
    ...dialectInfo(context.strictDialect),
    /* DATABASE_NAME */ 16: context.schema.name,
    /* DBMS_NAME */ 17: 'fmsql',
    /* DBMS_VER */ 18: versionText(context.version),
    /* ACCESSIBLE_TABLES */ 19: context.schema.occurrences.every(({ table }) => table) ? 'Y' : 'N',
    /* DATA_SOURCE_READ_ONLY */ 25: context.readOnly ? 'Y' : 'N',
    /* USER_NAME */ 47: context.user,
  };
}
