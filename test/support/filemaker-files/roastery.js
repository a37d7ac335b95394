/** An invented coffee roastery, with pictures, totals and a coloured graph. The README's screenshot shows it. */
import { png } from '../../../scripts/package/artwork.js';
import { number, table, unstored } from './billing.js';
import { fileNames, reference, writeFileMakerFile } from './file-writer.js';

const SIDE = 160;

/** A PNG of a bag of coffee in that colour. */
function bagPicture(colour) {
  const pixel = (x, y) => {
    if (Math.hypot(x - 80, y - 92) < 22)
      return Math.hypot((x - 80) * 1.4, y - 92) < 13 ? [92, 58, 33] : [255, 251, 242];
    if (y < 22 || y > 142 || Math.abs(x - 80) > 34 + y / 14) return [244, 237, 226];
    return y < 36 ? colour.map((part) => part * 0.75) : colour;
  };
  return png((x, y) => pixel(x * SIDE, y * SIDE), SIDE);
}

export const CUSTOMERS = [
  ...[
    ['Harbour Café', 'Bergen'],
    ['Linden Bakery', 'Köln'],
    ['The Reading Room', 'Leeds'],
    ['Café Écluse', 'Lyon'],
  ],
  ...[
    ['North Pier Deli', 'Bergen'],
    ['Hotel Alameda', 'Porto'],
    ['Corner Kiosk', 'Leeds'],
    ['Dom Kantine', 'Köln'],
  ],
  ...[
    ['Tramline Espresso', 'Porto'],
    ['Little Fjord', 'Oslo'],
    ['Mill Lane Market', 'Leeds'],
    ['Bar Tulp', 'Utrecht'],
  ],
];

export const PRODUCTS = [
  ['House Blend', 'Brazil', 14.5, [176, 74, 52]],
  ['Morning Filter', 'Kenya', 18, [222, 160, 52]],
  ['Dark Harbour', 'Sumatra', 15.75, [38, 70, 110]],
  ['Highland Washed', 'Ethiopia', 21.25, [58, 128, 98]],
  ['Quiet Evening', 'Colombia', 16.5, [118, 86, 150]],
  ['Volcano Lot', 'Guatemala', 19, [70, 70, 76]],
];

export const ORDERS = Array.from({ length: 240 }, (_, at) => ({
  id: 1001 + at,
  customer: 1 + ((at * at + (at >> 1) + (at >> 4)) % CUSTOMERS.length),
  placed: `${1 + Math.floor(at / 20)}/${1 + Math.floor((at % 20) * 1.4)}/2025`,
  state: at > 228 ? 'Open' : at % 17 === 3 ? 'Overdue' : 'Paid',
}));

export const LINES = ORDERS.flatMap(({ id }, at) =>
  Array.from({ length: 1 + (at % 3) }, (_, nth) => {
    const product = 1 + ((at * 5 + nth * nth + (at >> 3)) % (at % 4 === 0 ? 3 : PRODUCTS.length));
    return { order: id, product, bags: 2 + ((at * 7 + nth * 3) % (9 + (at >> 4))), price: PRODUCTS[product - 1][2] };
  }),
);

const key = (name) => number(name, { unique: true, notEmpty: true, indexed: true });
const asText = (rows) => rows.map((row) => row.map((value) => (Array.isArray(value) ? value : String(value))));

export function writeRoastery(file) {
  const customers = table(
    'Customers',
    [key('Id'), { name: 'Name', notEmpty: true }, { name: 'City' }, unstored('Spent', 'Sum(Lines::Amount)')],
    ...asText(CUSTOMERS.map((customer, at) => [at + 1, ...customer])),
  );
  const orders = table(
    'Orders',
    [
      ...[
        key('Number'),
        number('CustomerId'),
        { name: 'Placed', kind: 'date' },
        { name: 'State', valueList: 'States' },
      ],
      unstored('Customer', 'Customers::Name', { kind: 'text' }),
      unstored('Total', 'Sum(Lines::Amount)', { comment: 'Before tax' }),
      { name: 'AllOrders', summary: 'total', of: 'Total' },
    ],
    ...asText(ORDERS.map(Object.values)),
  );
  const lines = table(
    'Lines',
    [
      ...[number('OrderNumber'), number('ProductId'), number('Bags', { range: ['1', '99'] }), number('Price')],
      unstored('Product', 'Products::Name', { kind: 'text' }),
      unstored('Amount', 'Round(Bags * Price; 2)'),
    ],
    ...asText(LINES.map(Object.values)),
  );
  const products = table(
    'Products',
    [
      ...[key('Id'), { name: 'Name' }, { name: 'Origin' }, number('Price'), { name: 'Picture', kind: 'container' }],
      ...[{ name: 'Grinds', repetitions: 3 }, unstored('Sold', 'Sum(Lines::Bags)')],
    ],
    ...asText(
      PRODUCTS.map((each, at) => [at + 1, ...each.slice(0, 3), reference(at + 1), ['Whole', 'Filter', 'Espresso']]),
    ),
  );
  const objects = PRODUCTS.map(([name, , , colour]) => ({
    streams: { FNAM: fileNames(`${name}.png`), PNGf: bagPicture(colour) },
  }));
  const boxes = {
    Customers: [20, 40, 140, 96, 0x2f9e6b],
    Orders: [220, 110, 140, 144, 0x3d7fd6],
    Lines: [420, 40, 140, 128, 0x3d7fd6],
    Products: [620, 110, 140, 144, 0xe09a2b],
  };
  return writeFileMakerFile(file, {
    tables: [customers, orders, lines, { ...products, objects }],
    occurrences: Object.entries(boxes).map(([name, box]) => ({ name, table: name, box })),
    relationships: [
      { on: [['Customers.Id', '=', 'Orders.CustomerId']] },
      { on: [['Orders.Number', '=', 'Lines.OrderNumber']] },
      { on: [['Lines.ProductId', '=', 'Products.Id']] },
    ],
    valueLists: [{ name: 'States', items: ['Open', 'Paid', 'Overdue'] }],
  });
}
