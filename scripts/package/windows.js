/** The NSIS installer, and the zip for administrators. */
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, run } from '../commands.js';
import { ensurePackages } from '../debian-packages.js';
import { writeNotices } from '../notices.js';
import { icon, sidePicture } from './artwork.js';
import { copyPortableParts, listFiles, MANIFEST } from './contents.js';
import { sourcesIn } from './gyp-targets.js';
import { bundledNotices, windowsNotices } from './notices.js';
import { buildWindowsBinaries, VERSION_NUMBERS } from './windows-binaries.js';

/** @param {string} folder */
function writeArtwork(folder) {
  fs.writeFileSync(path.join(folder, 'fmsql.ico'), icon());
  fs.writeFileSync(path.join(folder, 'side.bmp'), sidePicture());
  // The page wraps the paragraphs to its own width.
  const licence = fs.readFileSync(path.join(ROOT, 'LICENSE'), 'utf8').replace(/(?<=.)\n(?=.)/g, ' ');
  fs.writeFileSync(path.join(folder, 'licence.txt'), licence.replaceAll('\n', '\r\n'));
}

/** @type {import('./run.js').Packager} */
export async function packageWindows(output, scratch) {
  ensurePackages('packageWindows');
  const name = `fmsql-${MANIFEST.version}-windows-x64`;
  const root = path.join(scratch, name);
  copyPortableParts(root);
  await buildWindowsBinaries(root, scratch);
  writeNotices(root, [...bundledNotices(), ...windowsNotices()]);
  for (const script of sourcesIn('installer/windows', /\.ps1$/)) {
    fs.copyFileSync(path.join(ROOT, script), path.join(root, path.basename(script)));
  }
  listFiles(root, { separator: '\\', lineEnd: '\r\n' });

  writeArtwork(scratch);
  const values = {
    VERSION: MANIFEST.version,
    VERSION_NUMBERS: VERSION_NUMBERS.join('.'),
    CONTENTS: root,
    ARTWORK: scratch,
    OUTPUT: path.join(output, `${name}-setup.exe`),
  };
  const definitions = Object.entries(values).map(([key, value]) => `-D${key}=${value}`);
  run('makensis', ['-V2', '-WX', ...definitions, 'installer/windows/installer.nsi']);
  const zip = path.join(output, `${name}.zip`);
  fs.rmSync(zip, { force: true });
  run('zip', ['-q', '-r', '-X', zip, name], { cwd: scratch });
}
