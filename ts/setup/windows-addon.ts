/** What native/setup/addon.cc exports. Only the Windows packages hold it. */
import { createRequire } from 'node:module';

/** A key's path starts with HKLM or HKCU. What is absent is no failure. */
interface WindowsAddon {
  listKeys(key: string): string[];
  readText(key: string, name: string): string | undefined;
  /** Makes the key if need be. Text whose variables were expanded stays of that kind. */
  writeValue(key: string, name: string, value: string | number): void;
  deleteValue(key: string, name: string): void;
  deleteKey(parent: string, name: string): void;
  announceEnvironment(): void;
  announceFileTypes(): void;
  /** Writes a .lnk file that starts the program. */
  writeShortcut(file: string, program: string): void;
}

export function windowsAddon(): WindowsAddon {
  return createRequire(import.meta.url)('../../build/Release/setup.node') as WindowsAddon;
}
