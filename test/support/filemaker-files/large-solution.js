/** `node large-solution.js FILE INVOICES` writes a file of invoices whose totals are formulas over five lines each. */
import { number, unstored } from './billing.js';
import { writeFileMakerFile } from './file-writer.js';

const LINES_AN_INVOICE = 5;

const [file, invoices] = [process.argv[2], Number(process.argv[3])];

function* records(count, valuesOf) {
  for (let id = 1; id <= count; id++) yield { id, values: valuesOf(id) };
}

const tables = [
  {
    name: 'Invoices',
    fields: [
      number('Number', { indexed: true }),
      { name: 'Customer' },
      unstored('Total', 'Sum(Lines::Amount)'),
      unstored('Due', 'If(IsEmpty(Customer); 0; Sum(Lines::Amount))'),
    ],
    records: records(invoices, (id) => ({ Number: String(id), Customer: `Customer ${id % 1000}` })),
  },
  {
    name: 'Lines',
    fields: [
      number('Invoice', { indexed: true }),
      number('Quantity'),
      number('Price'),
      unstored('Amount', 'Round(Quantity * Price; 2)'),
    ],
    records: records(invoices * LINES_AN_INVOICE, (id) => ({
      Invoice: String(Math.ceil(id / LINES_AN_INVOICE)),
      Quantity: String(1 + (id % 9)),
      Price: `${id % 500}.${100 + (id % 900)}`,
    })),
  },
];
writeFileMakerFile(file, { tables, relationships: [{ on: [['Invoices.Number', '=', 'Lines.Invoice']] }], levels: 3 });
