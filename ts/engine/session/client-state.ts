/** What goes with a host's client from one session to the next. */
import type { LastRefresh } from '../execution/row-changes.js';
import type { Memory } from '../execution/run-inputs.js';
import { noTransaction, type TransactionState } from '../execution/transaction-state.js';
import { noStatements, type StatementList } from './statements.js';

/**
 * Anything else that a session keeps for its client must make `Session.canLeave` false. A new part, here or in the
 * transaction, also goes into `summaryOf` in ts/server/host/client-records.ts.
 */
export interface ClientState {
  readonly statements: StatementList;
  readonly transaction: TransactionState;
  readonly globals: readonly (readonly [string, Buffer])[];
  readonly newestRow?: Memory['newestRow'];
  readonly caveatsGiven: Set<string>;
  readonly lastRefresh?: LastRefresh;
  /** These two are absent until the client sets them. */
  readonly access?: boolean;
  readonly readOnly?: boolean;
}

export function newClientState(): ClientState {
  return { statements: noStatements(), transaction: noTransaction(), globals: [], caveatsGiven: new Set() };
}
