/** Reads the contents of containers in open storage, from the folder beside the FileMaker file. */
import fs from 'node:fs';
import path from 'node:path';
import type { ExternalFile } from '../format/containers.js';
import { LARGEST_VALUE } from '../format/values.js';
import { mayBeDatabase } from './filemaker-file.js';
import { type Consultations, isPlainName } from './other-files.js';

/** Past this many, a change in a further folder or file no longer expires the cached copy. */
const MOST_NOTED_FOLDERS = 200;

function isWithin(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

export class ExternalContainers {
  private readonly home: string;
  private readonly roots: string[][];
  private readonly noted = new Set<string>();

  /** `bases` are the file's base directories. FileMaker Pro keeps them beside the file, and Server two levels down. */
  constructor(
    file: string,
    private readonly bases: readonly string[],
    private readonly consultations: Consultations,
  ) {
    this.home = fs.realpathSync(path.dirname(file));
    const places = [[], ['Files'], ['RC_Data_FMS', path.parse(file).name]];
    this.roots = places.flatMap((place) => [...bases, ''].map((base) => [...place, ...base.split('/')]));
  }

  /** Where FileMaker would look, for a message. */
  pathOf({ folder, name }: ExternalFile): string {
    return `${this.bases.length === 1 ? this.bases[0] : ''}${folder}${name}`;
  }

  /** Gives only bytes whose size and digest are those that the file records. */
  read(external: ExternalFile): Buffer | undefined {
    // Loading this takes 5 ms, which every start of the engine would otherwise pay.
    const { createHash } = process.getBuiltinModule('node:crypto');
    for (const root of external.size <= LARGEST_VALUE ? this.roots : []) {
      const steps = [...root, ...external.folder.split('/'), external.name].filter((step) => step !== '');
      if (!steps.every(isPlainName)) continue;
      const file = path.join(this.home, ...steps);
      this.note(path.dirname(file));
      const bytes = this.readWithin(file, external.size);
      if (bytes && createHash('md5').update(bytes).digest().equals(external.digest)) return bytes;
      // A file that is still being copied changes without a change of its folder.
      if (fs.existsSync(file)) this.note(file);
    }
    return undefined;
  }

  private note(folder: string): void {
    if (this.noted.size < MOST_NOTED_FOLDERS && this.noted.size < this.noted.add(folder).size)
      this.consultations.note({ folder });
  }

  private readWithin(file: string, size: number): Buffer | undefined {
    try {
      const real = fs.realpathSync(file);
      const status = fs.statSync(real);
      if (!isWithin(this.home, real) || !status.isFile() || status.size !== size) return undefined;
      // Closing a file of a database that this process has open would drop its locks.
      const isOurs = /-(wal|shm)$/.test(real) || (/\.(fmsql|accounts)$/i.test(real) && mayBeDatabase(real));
      return isOurs ? undefined : fs.readFileSync(real);
    } catch {
      return undefined;
    }
  }
}
