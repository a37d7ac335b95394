/**
 * A worker that loads the engine's modules one by one takes several times longer to start than Node itself. So they
 * are joined in one script, which ts/server/run-bundle.cts runs.
 */
import { isAscii } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './commands.js';

const FOLDER = path.join(ROOT, 'dist');
const BUNDLE = path.join(FOLDER, 'workers.bundle.js');
const WORKERS = `
  export * as private from './server/private/worker.js';
  export * as hosted from './server/host/session-worker.js';`;

/** How a module loads another only when it is needed. In a bundle that must not make a second copy of anything. */
const LAZY_IMPORT = /createRequire\(import\.meta\.url\)(?=\('[^']*(?<!\.node)'\))/g;

/** For each of these, esbuild would copy all of the module's exports as the bundle loads. */
const NODE_IMPORT = /^import (\w+|\{ \w+(?:, \w+)* \}) from '(node:\w+)';/gm;

/** @type {import('esbuild').Plugin} */
const keepingLocations = {
  name: 'keep-locations',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path: file }) => {
      const location = JSON.stringify(path.relative(FOLDER, file).replaceAll(path.sep, '/'));
      const source = fs
        .readFileSync(file, 'utf8')
        .replace(LAZY_IMPORT, 'require')
        .replace(NODE_IMPORT, "const $1 = require('$2');");
      return { contents: source.replaceAll('import.meta.url', `new URL(${location}, bundleUrl).href`) };
    });
  },
};

// V8 would take an old compiled form for any text of the same length.
for (const name of fs.readdirSync(FOLDER)) if (name.endsWith('.v8')) fs.rmSync(path.join(FOLDER, name));

await build({
  stdin: { contents: WORKERS, resolveDir: FOLDER },
  outfile: BUNDLE,
  bundle: true,
  platform: 'node',
  format: 'iife',
  globalName: 'workers',
  minify: true,
  lineLimit: 200,
  alias: {
    // Its entry for Node loads streams and an optional addon, neither of which small messages need.
    msgpackr: path.join(ROOT, 'node_modules/msgpackr/index.js'),
    // Its whole builds two grammars of its own as it loads. A compiled grammar needs neither.
    'ohm-js': path.join(ROOT, 'node_modules/ohm-js/src/main-kernel.js'),
  },
  banner: { js: "(function (require, bundleUrl) {\n'use strict';" },
  footer: { js: 'return workers;\n})' },
  plugins: [keepingLocations],
  logLevel: 'warning',
});

// The engine reads it as Latin-1, which is quicker. esbuild escapes text, but not regular expressions.
if (!isAscii(fs.readFileSync(BUNDLE)))
  throw new Error('A regular expression has a character outside ASCII. Escape it.');
