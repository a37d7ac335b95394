/** Lists folders for the file picker. A browser's own picker gives a file's bytes, but never its path. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { CONSOLE_LIMITS, type Folder, type FolderEntry } from './api.js';

const DATABASE_NAME = /\.(fmsql|fmp12|fp[357])$/i;

const statusOf = (file: string): Promise<fs.Stats | undefined> => fs.promises.stat(file).catch(() => undefined);

async function places(): Promise<FolderEntry[]> {
  const home = os.homedir();
  const own = ['Desktop', 'Documents', 'Downloads', 'OneDrive'].map((name) => ({ name, path: path.join(home, name) }));
  const roots =
    process.platform === 'win32'
      ? [...'CDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => ({ name: `${letter}:`, path: `${letter}:\\` }))
      : [
          { name: 'Volumes', path: '/Volumes' },
          { name: 'Computer', path: '/' },
        ];
  const all = [{ name: 'Home', path: home }, ...own, ...roots];
  const statuses = await Promise.all(all.map((place) => statusOf(place.path)));
  return all.filter((_, at) => statuses[at]?.isDirectory());
}

export function documentsFolder(): string {
  const folder = path.join(os.homedir(), 'Documents');
  return fs.existsSync(folder) ? folder : os.homedir();
}

/** Its folders and databases. For a file's path, it lists the folder that holds the file. */
export async function listFolder(given: string): Promise<Folder> {
  const whole = path.resolve(os.homedir(), given.replace(/^~(?=$|[/\\])/, '.'));
  const folder = (await statusOf(whole))?.isFile() ? path.dirname(whole) : whole;
  const names = (await fs.promises.readdir(folder, { withFileTypes: true }))
    .filter((entry) => !/^[.$]/.test(entry.name) && (!entry.isFile() || DATABASE_NAME.test(entry.name)))
    .map(({ name }) => name)
    .sort(new Intl.Collator(undefined, { numeric: true }).compare);
  const described = names.slice(0, CONSOLE_LIMITS.entriesInFolder).map(async (name): Promise<FolderEntry[]> => {
    const entry = { name, path: path.join(folder, name) };
    const status = await statusOf(entry.path);
    if (status?.isDirectory()) return [entry];
    return status?.isFile() && DATABASE_NAME.test(name) ? [{ ...entry, bytes: status.size }] : [];
  });
  const entries = (await Promise.all(described)).flat();
  return {
    path: folder,
    file: folder === whole ? undefined : whole,
    parent: path.dirname(folder) === folder ? undefined : path.dirname(folder),
    entries: entries.sort((one, other) => Number(one.bytes === undefined) - Number(other.bytes === undefined)),
    isCut: names.length > CONSOLE_LIMITS.entriesInFolder,
    places: await places(),
  };
}
