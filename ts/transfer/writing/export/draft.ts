/** An export is written in a hidden folder, and moved to its place once it is whole. */
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError, UserError } from '../../../model/errors.js';
import { advice, option, TransferError } from '../../advice.js';

const statusOf = (file: string): fs.Stats | undefined => fs.lstatSync(file, { throwIfNoEntry: false });

export class Draft {
  /** Holds the entries that will go into the destination. */
  readonly folder: string;
  readonly #hidden: string;
  /** The outermost folder that was made for the destination. */
  #made: string | undefined;

  /** `source` is the real path of the database, which is never replaced. */
  constructor(
    private readonly destination: string,
    private readonly source: string,
    private readonly replaces = false,
  ) {
    if (fs.statSync(destination, { throwIfNoEntry: false })?.isDirectory() === false)
      throw new UserError(`${destination} is a file, and the export needs a folder there.`);
    this.#made = fs.mkdirSync(destination, { recursive: true });
    try {
      this.#hidden = fs.mkdtempSync(path.join(destination, '.fmsql-export-'));
    } catch (error) {
      if (isSystemError(error)) error.path = destination;
      throw error;
    }
    this.folder = path.join(this.#hidden, 'new');
    fs.mkdirSync(this.folder);
  }

  /** A file that is removed with the draft. */
  get scratchFile(): string {
    return path.join(this.#hidden, 'scratch');
  }

  hasOld(name: string): boolean {
    return statusOf(path.join(this.destination, name)) !== undefined;
  }

  /** Throws if the destination's entry of that name may not be written. Gives the entry's path in the draft. */
  claim(name: string): string {
    const place = path.join(this.destination, name);
    const old = statusOf(place);
    const real = path.join(fs.realpathSync(this.destination), name);
    if (old && (this.source + path.sep).startsWith(real + path.sep))
      throw new UserError(`${place} is the database itself, or holds it. Choose another target.`);
    if (old && !this.replaces)
      throw new TransferError(advice`${place} exists already. Choose another target, or use ${option('replace')}.`);
    return path.join(this.folder, name);
  }

  /** As `claim`, but it never lets a file take the place of a folder, a device or the like. */
  claimFile(name: string): string {
    const place = path.join(this.destination, name);
    const old = statusOf(place);
    if (old && !old.isFile() && !old.isSymbolicLink())
      throw new UserError(`${place} is not an ordinary file. Choose another target.`);
    return this.claim(name);
  }

  /** Moves every entry into the destination, or puts back what was there. */
  publish(): void {
    const names = fs.readdirSync(this.folder);
    for (const name of names) this.claim(name);
    const moves = names.flatMap((name, at) => {
      const place = path.join(this.destination, name);
      const arrival = { from: path.join(this.folder, name), to: place };
      return statusOf(place) ? [{ from: place, to: path.join(this.#hidden, `old-${at}`) }, arrival] : [arrival];
    });
    let done = 0;
    try {
      for (; done < moves.length; done++) fs.renameSync(moves[done]!.from, moves[done]!.to);
    } catch (error) {
      for (const { from, to } of moves.slice(0, done).reverse()) fs.renameSync(to, from);
      throw error;
    }
    this.#made = undefined;
  }

  /** Call it after `publish` too. Before that, it also removes the folders that were made for the destination. */
  discard(): void {
    fs.rmSync(this.#hidden, { recursive: true, force: true });
    if (this.#made === undefined) return;
    const outside = path.dirname(this.#made);
    for (let folder = this.destination; folder.length > outside.length; folder = path.dirname(folder)) {
      if (fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    }
  }
}
