/** Bundles the console's page into dist/console/page, with the licences of the packages that go into it. */
import { build } from 'esbuild';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './commands.js';
import { npmNotice, PAGE_NOTICES, writeNotices } from './notices.js';

const SOURCE = 'ts/console/page';
const OUTPUT = path.dirname(PAGE_NOTICES);

const { metafile } = await build({
  absWorkingDir: ROOT,
  entryPoints: [
    { in: `${SOURCE}/main.tsx`, out: 'page' },
    { in: `${SOURCE}/styles/page.css`, out: 'page' },
  ],
  outdir: OUTPUT,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox121', 'safari16.4'],
  legalComments: 'eof',
  metafile: true,
  logLevel: 'warning',
});
for (const name of ['index.html', 'icon.svg'])
  fs.copyFileSync(path.join(ROOT, SOURCE, name), path.join(ROOT, OUTPUT, name));

const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
const folders = new Set(bundled.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
writeNotices(path.join(ROOT, OUTPUT), [...folders].sort().map(npmNotice));
