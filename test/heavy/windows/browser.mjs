/** Stands in for the browser that the console starts: it opens the file, tests a DSN, and quits. */
import fs from 'node:fs';

const { url } = await fetch(process.argv[2]);

async function call(name, request = {}) {
  const init = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(request) };
  return (await fetch(`${url}api/${name}`, init)).text();
}

const { file } = JSON.parse(await call('surroundings')).result;
const seen = [
  (await fetch(`${url}page.js`)).status,
  await call('open', { file }),
  await call('testDataSource', { name: 'Shop 1', scope: 'system' }),
];
fs.writeFileSync('C:\\seen.txt', seen.join('\n'));
await call('quit');
