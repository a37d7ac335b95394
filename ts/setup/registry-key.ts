/** Windows's counterpart of an ini file: a registry key whose subkeys are the sections. Edits take effect at once. */
import { UserError } from '../model/errors.js';
import type { Pair } from '../model/pair.js';
import { windowsAddon } from './windows-addon.js';

export class RegistryKey {
  readonly #windows = windowsAddon();

  constructor(readonly path: string) {}

  sections(): string[] {
    return this.#windows.listKeys(this.path);
  }

  has(section: string): boolean {
    return this.sections().some((name) => name.toLowerCase() === section.toLowerCase());
  }

  get(section: string, key: string): string | undefined {
    return this.#windows.readText(`${this.path}\\${section}`, key);
  }

  set(section: string, [key, value]: Pair | readonly [string, number]): void {
    this.#change(() => this.#windows.writeValue(`${this.path}\\${section}`, key, value));
  }

  unset(section: string, key: string): void {
    this.#change(() => this.#windows.deleteValue(`${this.path}\\${section}`, key));
  }

  remove(section: string): void {
    this.#change(() => this.#windows.deleteKey(this.path, section));
  }

  save(): Promise<void> {
    return Promise.resolve();
  }

  #change(edit: () => void): void {
    try {
      edit();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EACCES') throw error;
      throw new UserError(`You may not change ${this.path}. Run the same command as an administrator.`);
    }
  }
}
