/** Groups the clients whose sessions would be alike, so that they can share them. */
import fs from 'node:fs';
import path from 'node:path';
import { hasFileMakerName } from '../../engine/accounts/roster.js';
import type { ConnectRequest } from '../../protocol/messages.js';
import { addon } from '../../storage/addon.js';
import type { NativeLockTable } from '../../storage/lock-table.js';
import type { Profile } from './assignment.js';
import { identityOf } from './folder.js';
import type { Grant } from './login.js';

export interface SharedProfile {
  readonly id: number;
  readonly json: string;
  readonly locks: NativeLockTable;
  /** Its own database's, and then those of the other FileMaker files that it reads. */
  readonly grants: Grant[];
  readonly clients: Set<number>;
}

export class Profiles {
  private readonly byKey = new Map<string, SharedProfile>();
  private readonly keys = new Map<number, string>();
  private lastId = 0;

  find(id: number): SharedProfile | undefined {
    return this.byKey.get(this.keys.get(id) ?? '');
  }

  join(client: number, request: ConnectRequest, grant: Grant): SharedProfile {
    const { database, account, set } = grant;
    const identity = identityOf(database.file);
    const json = JSON.stringify({ request, database, identity, account: account.name, set } satisfies Profile);
    // A session reads a FileMaker file and its siblings as they were when it opened. A new client wants them fresh.
    const key = JSON.stringify([json, account, hasFileMakerName(database.file) ? folderState(database.file) : '']);
    let profile = this.byKey.get(key);
    if (!profile) {
      profile = { id: ++this.lastId, json, locks: new addon.LockTable(identity), grants: [grant], clients: new Set() };
      this.byKey.set(key, profile);
      this.keys.set(profile.id, key);
    }
    profile.clients.add(client);
    return profile;
  }

  /** Gives whether that was its last client. */
  leave(client: number, { id, clients }: SharedProfile): boolean {
    clients.delete(client);
    if (clients.size > 0) return false;
    this.byKey.delete(this.keys.get(id)!);
    return this.keys.delete(id);
  }
}

/** Differs once a FileMaker file beside this one, or the accounts of one, have changed. */
function folderState(file: string): string {
  const folder = path.dirname(file);
  const names = fs.readdirSync(folder).filter((name) => hasFileMakerName(name.replace(/\.accounts(-wal)?$/, '')));
  const statuses = names.map((name) => fs.statSync(path.join(folder, name), { throwIfNoEntry: false }));
  return statuses.map((status) => (status?.size ? `${status.ino} ${status.size} ${status.mtimeMs};` : '')).join('');
}
