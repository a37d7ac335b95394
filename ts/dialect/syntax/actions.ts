import { EXPRESSION_ACTIONS } from './expression-builder.js';
import { GROUPING_ACTIONS } from './grouping-builder.js';
import { QUERY_ACTIONS } from './query-builder.js';
import type { Actions } from './reading.js';
import { STATEMENT_ACTIONS } from './statement-builder.js';
import { WINDOW_ACTIONS } from './window-builder.js';

/** How each of the grammar's rules becomes a tree. */
export const ACTIONS: Actions = {
  ...EXPRESSION_ACTIONS,
  ...QUERY_ACTIONS,
  ...GROUPING_ACTIONS,
  ...WINDOW_ACTIONS,
  ...STATEMENT_ACTIONS,
};
