/** A database's accounts and privilege sets, and the host of its folder. */
import path from 'node:path';
import { isBuiltIn, isShared } from '../../engine/accounts/privilege-sets.js';
import * as accounts from '../../library/sharing/accounts.js';
import * as sets from '../../library/sharing/privilege-sets.js';
import { databaseFile, rosterOf, setNamed } from '../../library/sharing/rosters.js';
import { UserError } from '../../model/errors.js';
import type { Schema } from '../../model/schema.js';
import { askHost } from '../../server/host/control.js';
import type { SetChange, SharingCalls } from '../api.js';
import type { OwnHosts } from '../own-hosts.js';
import type { Handlers } from './handlers.js';

const folderOf = (file: string): string => path.dirname(databaseFile(file));

async function schemaOf(file: string): Promise<Schema> {
  const { useDatabase } = await import('../../transfer/databases.js');
  return useDatabase(databaseFile(file), { readOnly: true }, ({ schema }) => schema);
}

async function changeOf(file: string, change: SetChange): Promise<sets.SetChange> {
  if (change.kind === 'otherTables') return sets.otherTablesChange(change.rights);
  if (change.kind === 'table') return sets.tableChange(await schemaOf(file), change.table, change.rights);
  if (!['normal', 'read-only', 'hidden'].includes(change.access))
    throw new UserError('A field is normal, read-only or hidden.');
  return sets.fieldChange(await schemaOf(file), change.table, change.field, change.access);
}

export function sharingCalls(hosts: OwnHosts): Handlers<SharingCalls> {
  return {
    roster({ file }) {
      const roster = rosterOf(file);
      return {
        servedName: sets.servedName(file),
        accounts: accounts.summarizeAccounts(roster),
        sets: roster.sets.map((set) => {
          return { name: set.name, otherTables: set.otherTables, isBuiltIn: isBuiltIn(set), isShared: isShared(set) };
        }),
      };
    },

    addAccount: ({ file, name, privilegeSet, password }) => accounts.addAccount(file, name, privilegeSet, password),
    changeAccount: ({ file, name, ...changes }) => accounts.changeAccount(file, name, changes),
    removeAccount: ({ file, name }) => accounts.removeAccount(file, name),

    addSet: ({ file, name, rights }) => sets.addSet(file, name, rights),
    standings: async ({ file, name }) => sets.standingsOf(await schemaOf(file), setNamed(rosterOf(file), name)),
    changeSet: async ({ file, name, change }) => sets.changeSet(file, name, await changeOf(file, change)),
    removeSet: ({ file, name }) => sets.removeSet(file, name),
    share: (request) => sets.setSharing(request.file, request.sets, request.shared === true),

    async host({ file }) {
      const clients = await askHost(folderOf(file), { op: 'list' });
      return {
        clients: clients?.filter((client) => client.file === databaseFile(file)),
        own: hosts.of(folderOf(file)),
      };
    },

    startHost: ({ file, port, isOpenToOthers }) => hosts.start(folderOf(file), port, isOpenToOthers === true),
    stopHost: ({ file }) => hosts.stop(folderOf(file)),

    async disconnect({ file, id }) {
      await askHost(folderOf(file), { op: 'end', ids: [id], ending: 'disconnected' });
    },
  };
}
