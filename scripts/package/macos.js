/** An archive for each kind of Mac. Both hold the universal driver, since a client may run under Rosetta. */
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, run } from '../commands.js';
import { ensurePackages } from '../debian-packages.js';
import { writeNotices } from '../notices.js';
import { macIcon } from './artwork.js';
import { copyPortableParts, copyProgram, listFiles, MANIFEST } from './contents.js';
import { download } from './downloads.js';
import { sourcesIn } from './gyp-targets.js';
import { buildMacBinaries } from './macos-binaries.js';
import { bundledNotices, macNotices } from './notices.js';

/** @param {string} root */
function addLauncher(root) {
  const contents = path.join(root, 'fmsql.app/Contents');
  fs.cpSync(path.join(ROOT, 'installer/macos/fmsql.app/Contents'), contents, { recursive: true });
  fs.chmodSync(path.join(contents, 'MacOS/launch'), 0o755);
  fs.mkdirSync(path.join(contents, 'Resources'));
  fs.writeFileSync(path.join(contents, 'Resources/fmsql.icns'), macIcon());
}

/** @type {import('./run.js').Packager} */
export async function packageMac(output, scratch) {
  ensurePackages('packageMac');
  const { driver, addons } = await buildMacBinaries(scratch);
  for (const [processor, libraries] of Object.entries(addons)) {
    const name = `fmsql-${MANIFEST.version}-macos-${processor}`;
    const root = path.join(scratch, name);
    const runtime = path.join(download(processor === 'arm64' ? 'nodeMacArm64' : 'nodeMacX64'), 'bin/node');
    copyPortableParts(root);
    for (const file of [driver, runtime, ...libraries]) {
      copyProgram(file, path.join(root, 'build/Release', path.basename(file)));
    }
    for (const file of sourcesIn('installer/macos', /\.sh$/)) copyProgram(file, path.join(root, path.basename(file)));
    copyProgram('installer/fmsql.sh', path.join(root, 'bin/fmsql'));
    addLauncher(root);
    writeNotices(root, [...bundledNotices(), ...macNotices()]);
    listFiles(root, { separator: '/', lineEnd: '\n' });
    const archive = path.join(output, `${name}.tar.gz`);
    run('tar', ['--create', '--gzip', '--owner=0', '--group=0', '--numeric-owner', '--file', archive, name], {
      cwd: scratch,
    });
  }
}
