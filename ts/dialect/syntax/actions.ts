import { EXPRESSION_ACTIONS } from './expression-builder.js';
import { QUERY_ACTIONS } from './query-builder.js';
import type { Actions } from './reading.js';
import { STATEMENT_ACTIONS } from './statement-builder.js';

/** How each of the grammar's rules becomes a tree. */
export const ACTIONS: Actions = { ...EXPRESSION_ACTIONS, ...QUERY_ACTIONS, ...STATEMENT_ACTIONS };
