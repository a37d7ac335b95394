/**
 * Keeps a database on a network drive to one machine. Connections share the log's index as memory, which two machines
 * cannot. The first to open the database writes `NAME-machine`, and the addon deletes that as the last one closes.
 */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { excerpt } from '../model/errors.js';
import { type NetworkDrive, networkDriveOf } from './networks.js';

interface Claim {
  readonly name: string;
  /** Tells apart machines of one name, where the system has such a thing. */
  readonly id: string;
  readonly sharesLocks: boolean;
}

const USE_A_HOST =
  'Only one machine at a time can open a database on a network drive. ' +
  'To share it, run `fmsql serve` on one machine, and connect to that with Server=.';

function readIfPresent(file: string): string | undefined {
  return fs.statSync(file, { throwIfNoEntry: false }) && fs.readFileSync(file, 'utf8');
}

function parseClaim(text: string): Claim {
  const [name = '', id = '', locks] = text.split('\n');
  return { name, id, sharesLocks: locks === 'locks' };
}

const thisMachine = (): Omit<Claim, 'sharesLocks'> => ({
  name: os.hostname(),
  id: readIfPresent('/etc/machine-id')?.trim() ?? '',
});

const isOurs = ({ name, id }: Claim): boolean => name === thisMachine().name && id === thisMachine().id;

/** The methods that give text give what keeps this machine from opening the database. */
export class MachineClaim {
  private readonly path: string;
  private readonly drive: NetworkDrive | undefined;

  constructor(private readonly file: string) {
    this.path = `${file}-machine`;
    this.drive = networkDriveOf(file);
  }

  /** The machine that serves the drive has the file on its own disk, and must heed a claim too. */
  obstacleToReading(): string | undefined {
    const claim = this.read();
    return claim && !isOurs(claim) ? this.inUse(claim) : undefined;
  }

  /** For a connection that finds the database open. */
  join(): string | undefined {
    if (this.drive && !this.read()) return `it is in use on another machine, or by another user. ${USE_A_HOST}`;
    return this.obstacleToReading();
  }

  /** For a connection that has locked the whole database. Where locks are not shared, that proves nothing. */
  take(): string | undefined {
    const { drive } = this;
    const claim = this.read();
    if (claim && isOurs(claim)) return undefined;
    if (claim && !(claim.sharesLocks && (drive?.sharesLocks ?? true))) return this.inUse(claim);
    if (claim) fs.rmSync(this.path, { force: true });
    return drive && this.write(drive);
  }

  private read(): Claim | undefined {
    const text = readIfPresent(this.path);
    return text === undefined ? undefined : parseClaim(text);
  }

  private write({ sharesLocks }: NetworkDrive): string | undefined {
    const { name, id } = thisMachine();
    try {
      // Whoever may read the database needs to read this too.
      const mode = fs.statSync(this.file).mode & 0o666;
      fs.writeFileSync(this.path, `${name}\n${id}\n${sharesLocks ? 'locks' : 'no locks'}\n`, { flag: 'wx', mode });
      return undefined;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return `another machine is opening it. ${USE_A_HOST}`;
      fs.rmSync(this.path, { force: true });
      throw error;
    }
  }

  private inUse({ name }: Claim): string {
    const remedy = `If that machine no longer has it open, delete ${path.basename(this.path)} beside it.`;
    return `it is in use on the machine ${JSON.stringify(excerpt(name))}. ${USE_A_HOST} ${remedy}`;
  }
}
