/** The driver manager that the system's ODBC programs use, loaded into this process. */
import { UserError } from '../model/errors.js';
import { iniLocations, isMacLayout } from './ini-locations.js';
import { DRIVER_LIBRARY } from './installation.js';

export interface DriverManager {
  /** `none` is a Mac without iODBC, where the driver is called directly. */
  readonly kind: 'Windows' | 'unixODBC' | 'iODBC' | 'none';
  readonly library: string;
}

const LIBRARIES = {
  Windows: ['odbc32.dll'],
  unixODBC: ['libodbc.so.2', 'libodbc.so.1'],
  iODBC: [
    ...['/Library/Frameworks/iODBC.framework/iODBC', '/opt/homebrew/lib/libiodbc.2.dylib'],
    ...['/usr/local/lib/libiodbc.2.dylib', '/usr/lib/libiodbc.2.dylib', 'libiodbc.so.2'],
  ],
};

function usualKind(): keyof typeof LIBRARIES {
  if (process.platform === 'win32') return 'Windows';
  return isMacLayout(iniLocations().system) ? 'iODBC' : 'unixODBC';
}

export async function loadDriverManager(): Promise<DriverManager> {
  // Loaded late, so that `doctor` can report an addon that does not load.
  const { useManager } = await import('../external/client/addon.js');
  const kind = usualKind();
  const library = LIBRARIES[kind].find((name) => useManager(name));
  if (library !== undefined) return { kind, library };
  if (kind === 'unixODBC') {
    const other = LIBRARIES.iODBC.find((name) => useManager(name));
    if (other !== undefined) return { kind: 'iODBC', library: other };
    throw new UserError('unixODBC is missing. On Debian and Ubuntu: sudo apt-get install unixodbc');
  }
  if (useManager(DRIVER_LIBRARY)) return { kind: 'none', library: DRIVER_LIBRARY };
  throw new UserError(`${DRIVER_LIBRARY} does not load. Install fmsql again.`);
}
