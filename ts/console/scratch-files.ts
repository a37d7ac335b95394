/** Uploads, and results that wait to be downloaded. They lie in a private folder that goes when the console ends. */
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { UserError } from '../model/errors.js';
import { restrictToOwner } from '../storage/permissions.js';
import { safeName, shortened } from '../transfer/writing/file-folder.js';

const MOST_KEPT = 8;

export class ScratchFiles {
  private folder: string | undefined;
  /** By their ids, the oldest first. */
  private readonly files = new Map<string, string>();

  /** Gives a place for a new file. It keeps the name, as an import takes its format and its table's name from that. */
  add(name: string): { id: string; file: string } {
    if (this.folder === undefined) {
      this.folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fmsql-console-'));
      restrictToOwner(this.folder);
    }
    if (this.files.size >= MOST_KEPT) this.remove(this.files.keys().next().value!);
    const id = randomUUID();
    const { name: stem, ext } = path.parse(safeName(name) || 'file');
    const file = path.join(this.folder, id, shortened(stem) + ext.slice(0, 12));
    fs.mkdirSync(path.dirname(file));
    this.files.set(id, file);
    return { id, file };
  }

  find(id: string): string {
    const file = this.files.get(id);
    if (file === undefined) throw new UserError('The console no longer has that file. Choose it again.');
    return file;
  }

  /** The user knows an upload by its name, and not by where it lies here. */
  withPlainNames(message: string): string {
    return [...this.files.values()].reduce((text, file) => text.replaceAll(path.dirname(file) + path.sep, ''), message);
  }

  remove(id: string): void {
    const file = this.files.get(id);
    this.files.delete(id);
    if (file !== undefined) fs.rmSync(path.dirname(file), { recursive: true, force: true });
  }

  removeAll(): void {
    if (this.folder !== undefined) fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
