/** Saves files under names that came from a database, and so cannot be trusted. */
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../../model/errors.js';

const MAX_STEM_BYTES = 180;

const EXTENSIONS = [
  ['\xff\xd8\xff', '.jpg'],
  ['\x89PNG', '.png'],
  ['GIF8', '.gif'],
  ['%PDF', '.pdf'],
  ['II*\0', '.tif'],
  ['MM\0*', '.tif'],
] as const;

export function extensionFor(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  return EXTENSIONS.find(([mark]) => start.startsWith(mark))?.[1] ?? '.bin';
}

/** One part of a path, never hidden, and allowed on every system. It is empty if nothing of the name can stay. */
export function safePart(name: string): string {
  const plain = name.replace(/[<>:"|?*/\\\p{Cc}\p{Cf}]/gu, '_').replace(/^[. _-]+|[. ]+$/g, '');
  return plain.replace(/^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))/i, '_');
}

/** A container's name may be a path, or several lines of them. */
export const safeName = (name: string): string => safePart(name.split(/[\r\n/\\]/).at(-1)!);

/** Leaves room for a number and an extension in the 255 bytes that a file's name may have. */
export function shortened(stem: string): string {
  const cut = Buffer.from(stem).toString('utf8', 0, MAX_STEM_BYTES);
  return cut === stem ? stem : cut.replace(/[\ufffd. ]+$/, '');
}

export class FileFolder {
  /** The number that each repeated name had last, so that many files of one name are no slower to save. */
  readonly #numbers = new Map<string, number>();

  constructor(readonly folder: string) {
    fs.mkdirSync(folder, { recursive: true });
  }

  /** Gives the file's path. It never writes over a file, or through a link. `name` must be safe. */
  save(name: string, bytes: Uint8Array): string {
    const extension = /\.[^.]{1,12}$/.exec(name)?.[0] ?? '';
    const stem = shortened(name.slice(0, name.length - extension.length));
    for (let number = (this.#numbers.get(name) ?? 0) + 1; ; number++) {
      const file = path.join(this.folder, `${stem}${number > 1 ? ` (${number})` : ''}${extension}`);
      try {
        fs.writeFileSync(file, bytes, { flag: 'wx' });
        if (number > 1) this.#numbers.set(name, number);
        return file;
      } catch (error) {
        if (!isSystemError(error) || error.code !== 'EEXIST') throw error;
      }
    }
  }
}
