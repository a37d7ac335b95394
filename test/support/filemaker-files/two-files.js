/** A solution of two files. The front one has orders, and reaches the other's parts as Items. */
import { number, table, unstored } from './billing.js';

/** Its numbers have a decimal comma. */
export const stockFile = (pieces) => ({
  tables: [
    table(
      'Parts',
      [{ name: 'Code' }, number('Pieces'), number('Cost'), unstored('Value', 'Pieces * Cost')],
      ['bolt', pieces, '2,5'],
    ),
  ],
});

export const frontFile = (path = ['file', '', 'Stock']) => ({
  tables: [table('Orders', [{ name: 'Part' }, unstored('Worth', 'Items::Value')], ['bolt'])],
  sources: [{ name: 'Warehouse', path }],
  occurrences: [
    { name: 'Orders', table: 'Orders' },
    { name: 'Items', source: 1, tableId: 129, fields: ['Code', 'Pieces', 'Cost', 'Value'] },
  ],
  relationships: [{ on: [['Orders.Part', '=', 'Items.Code']] }],
});
