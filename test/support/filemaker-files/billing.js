/** A small solution: customers, their invoices, the invoices' lines, and products. Its totals are easy to check. */

export const number = (name, options) => ({ name, kind: 'number', ...options });
export const unstored = (name, formula, options) => number(name, { formula, unstored: true, ...options });

/** Each row lists the values of the first fields. */
export function table(name, fields, ...rows) {
  const records = rows.map((row) => ({ values: Object.fromEntries(row.map((value, at) => [fields[at].name, value])) }));
  return { name, fields, records };
}

export const BILLING = {
  tables: [
    table(
      'Customers',
      [
        { name: 'Code', enters: 'Get(UUID)', notEmpty: true, unique: true },
        { name: 'Name', enters: 'Trim(Self)', replaces: true },
        { name: 'Shout', formula: 'Upper(Name)' },
        unstored('Spent', 'Sum(Lines::Amount)'),
        unstored('Latest', 'Invoices::Number', { kind: 'text' }),
      ],
      ['a', 'Ann', 'ANN'],
      ['b', 'Bo', 'BO'],
      ['c', 'Cy', 'CY'],
    ),
    {
      ...table(
        'Invoices',
        [
          { name: 'Number', nextSerial: 'INV-099', step: 1 },
          { name: 'Customer' },
          { name: 'Day', kind: 'date' },
          { name: 'State', valueList: 'States' },
          number('Rate', { global: true }),
          unstored('Net', 'Sum(Lines::Amount)'),
          unstored('Gross', 'WithTax(Net; Rate)'),
          unstored('Buyer', 'Customers::Name', { kind: 'text' }),
          { name: 'AllNet', summary: 'total', of: 'Net' },
          { name: 'SoFar', summary: 'total', of: 'Net', running: true },
          unstored('Place', 'Get(RecordNumber) & " of " & Get(FoundCount)', { kind: 'text' }),
        ],
        ['INV-001', 'a', '1/5/2024', 'Paid'],
        ['INV-002', 'A', '3/5/2024', 'Open'],
        ['INV-003', 'b', '2/5/2024', 'Open'],
        ['INV-004', null, '4/5/2024', 'Open'],
      ),
      globals: { Rate: '.25' },
    },
    table(
      'Lines',
      [
        { name: 'Invoice' },
        number('Product'),
        number('Quantity', { range: ['1', '99'] }),
        number('Price', { lookup: { from: 'Products.Price' } }),
        unstored('Amount', 'Round(Quantity * Price; 2)'),
      ],
      ['INV-001', '1', '2', '1.50'],
      ['INV-001', '2', '1', '10'],
      ['INV-002', '2', '3', '9'],
      ['INV-003', '1', '4', '1.25'],
    ),
    table(
      'Products',
      [
        number('Id', { nextSerial: '10', step: 10 }),
        { name: 'Title' },
        number('Price', { validates: 'Self > 0', message: 'Nothing is free.' }),
      ],
      ['1', 'Bolt', '1.5'],
      ['2', 'Axle', '10'],
    ),
  ],
  relationships: [
    { on: [['Customers.Code', '=', 'Invoices.Customer']], sort: [['Invoices.Day', 'descending']], deletes: true },
    { on: [['Invoices.Number', '=', 'Lines.Invoice']], deletes: true },
    { on: [['Lines.Product', '=', 'Products.Id']] },
  ],
  functions: [{ name: 'WithTax', parameters: ['net', 'share'], body: 'net + net * share' }],
  valueLists: [
    { name: 'States', items: ['Open', 'Paid'] },
    { name: 'Titles', field: 'Products.Title' },
    { name: 'By title', field: 'Products.Id', sortedBy: 'Products.Title' },
    { name: 'Own invoices', field: 'Invoices.Number', relatedTo: 'Customers' },
  ],
};
