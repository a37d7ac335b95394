/** `node large-file.js FILE MEGABYTES` writes a file of orders of about that size, and prints how many it holds. */
import { fileNames, reference, writeFileMakerFile } from './file-writer.js';

const ORDERS_A_MEGABYTE = 4450;
const ORDERS_A_SCAN = 1000;
const SCAN = Buffer.alloc(50_000, 'scan');
const CITIES = ['Köln', 'Portland', 'Montréal', 'Leeds', 'São Paulo', 'Oslo', 'Lyon', '東京都'];

const fields = [
  { name: 'Number', kind: 'number', unique: true, notEmpty: true, indexed: true },
  { name: 'Customer', kind: 'number', indexed: true },
  { name: 'Amount', kind: 'number' },
  { name: 'City' },
  { name: 'Note' },
  { name: 'Placed', kind: 'date' },
  { name: 'Changed', kind: 'timestamp' },
  { name: 'Scan', kind: 'container' },
];

function* orders(count) {
  for (let id = 1; id <= count; id++) {
    const day = `${1 + (id % 12)}/${1 + (id % 28)}/${2000 + (id % 25)}`;
    const values = {
      Number: String(id),
      Customer: String((id * 7919) % 1000),
      Amount: `${id % 1000}.25`,
      City: CITIES[id % CITIES.length],
      Note: `Order ${id}. Leave it at the side door, behind the green gate, and ring twice before noon.`,
      Placed: day,
      Changed: `${day} ${1 + (id % 12)}:05:30 PM`,
      Scan: id % ORDERS_A_SCAN === 0 ? reference(id / ORDERS_A_SCAN) : undefined,
    };
    yield { id, modCount: id % 5, values };
  }
}

function* scans(count) {
  for (let id = 1; id <= count; id++) yield { id, streams: { FILE: SCAN, FNAM: fileNames(`scan ${id}.pdf`) } };
}

const [file, megabytes] = process.argv.slice(2);
const count = Math.round(Number(megabytes) * ORDERS_A_MEGABYTE);
const table = { name: 'Orders', fields, records: orders(count), objects: scans(count / ORDERS_A_SCAN) };
writeFileMakerFile(file, { tables: [table], scattered: true, levels: 3 });
console.log(count);
