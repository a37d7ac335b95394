import { word } from './encodings.js';
import { fileNames, reference } from './file-writer.js';

export const LOGO = Buffer.from(Array.from({ length: 20_000 }, (_, at) => (at * 7) % 256));

/** A small file's contents, with one of most things. */
export const SHOP = {
  tables: [
    {
      name: 'Customers',
      lastRecordId: 40,
      listedIds: [1, 2, 7],
      fields: [
        { name: 'Id', kind: 'number', nextSerial: '100', unique: true, notEmpty: true, indexed: true },
        { name: 'Name', notEmpty: true, indexed: true, comment: 'As on the invoice' },
        { name: 'Country', data: "Côte d'Ivoire" },
        { name: 'Phones', repetitions: 3 },
        { name: 'Logo', kind: 'container' },
        { name: 'Rate', kind: 'number', global: true, repetitions: 2 },
        { name: 'Shout', formula: 'PlugInCall(Name)' },
        { name: 'Age', kind: 'number', formula: 'PlugInCall(Made)', unstored: true },
        { name: 'Count', summary: 'deviation', of: 'Id' },
        { name: 'Made', kind: 'date', stamp: 0 },
        { name: 'Code', unique: true, enters: 'PlugInCall(1)' },
      ],
      records: [
        {
          id: 1,
          modCount: 300,
          values: { Id: '1', Name: 'Zoë', Phones: ['1', null, '3'], Logo: reference(1), Shout: 'ZOË', Code: 'a' },
        },
        { id: 2, values: { Id: '2', Name: { styled: '山田 😀' }, Count: '9', Made: '3/14/2020', Code: 'a' } },
        { id: 7, values: { Id: '3' } },
      ],
      globals: { Rate: ['.19', '.07'] },
      objects: [{ streams: { FNAM: fileNames('logo.png'), PNGf: LOGO, SIZE: word(0x00100020) } }],
    },
    {
      name: 'Orders',
      fields: [
        { name: 'Customer', kind: 'number' },
        { name: 'Amount', kind: 'number' },
        { name: 'Due', kind: 'time' },
        { name: 'Changed', kind: 'timestamp', stamp: 7 },
      ],
      records: [
        { values: { Customer: '1', Amount: '10.10', Due: '2:05 PM', Changed: '3/14/2020 2:05:06 PM' } },
        { values: { Customer: '1', Amount: 'N/A' } },
        { values: { Customer: '2', Amount: '.2 kg' } },
      ],
    },
  ],
  sources: [{ name: 'Warehouse' }],
  occurrences: [
    { name: 'Customers', table: 'Customers' },
    { name: 'Sales', table: 'Orders' },
    { name: 'Larger sales', table: 'Orders' },
    { name: 'Stock', table: 'Customers', source: 1 },
  ],
  relationships: [
    { on: [['Sales.Customer', '=', 'Customers.Id']] },
    { on: [['Sales.Amount', '<', 'Larger sales.Amount']] },
    { on: [['Customers.Id', '=', 'Stock.Id']] },
  ],
};
