/** The .deb, and the npm tarball with binaries in it. Both take what `npm run build` made on this machine. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, run } from '../commands.js';
import { ensurePackages } from '../debian-packages.js';
import { writeNotices } from '../notices.js';
import { copyPortableParts, copyProgram, MANIFEST, portableOutputs } from './contents.js';
import { download } from './downloads.js';
import { sourcesIn } from './gyp-targets.js';
import { bundledNotices, compiledInNotices } from './notices.js';

const SERVICE = 'installer/linux/fmsql.service';

/** @param {string} folder */
function copyBinaries(folder) {
  fs.mkdirSync(folder, { recursive: true });
  for (const file of sourcesIn('build/Release', /\.(node|so)$/)) {
    run('strip', ['--strip-unneeded', '-o', path.join(folder, path.basename(file)), file]);
  }
}

/**
 * The versions of the C and C++ libraries that the binaries need.
 * @param {string} folder
 * @param {string} scratch
 */
function libraryDependencies(folder, scratch) {
  fs.mkdirSync(path.join(scratch, 'debian'));
  fs.writeFileSync(path.join(scratch, 'debian/control'), '');
  const binaries = fs.readdirSync(folder).filter((name) => /^node$|\.(node|so)$/.test(name));
  const args = ['--warnings=0', '-O', ...binaries.map((name) => path.join(folder, name))];
  const found = execFileSync('dpkg-shlibdeps', args, { cwd: scratch, encoding: 'utf8', stdio: 'pipe' });
  return found.replace('shlibs:Depends=', '').trim();
}

/** @type {import('./run.js').Packager} */
export function packageDebian(output, scratch) {
  ensurePackages('packageLinux');
  const tree = path.join(scratch, 'tree');
  const [root, documents] = [path.join(tree, 'usr/lib/fmsql'), path.join(tree, 'usr/share/doc/fmsql')];
  const binaries = path.join(root, 'build/Release');
  copyPortableParts(root);
  copyBinaries(binaries);
  copyProgram(path.join(download('nodeLinuxX64'), 'bin/node'), path.join(binaries, 'node'));
  run(path.join(binaries, 'node'), ['scripts/rehearse.js', root]);
  copyProgram('installer/fmsql.sh', path.join(root, 'bin/fmsql'));
  fs.mkdirSync(path.join(tree, 'usr/bin'));
  fs.symlinkSync('../lib/fmsql/bin/fmsql', path.join(tree, 'usr/bin/fmsql'));
  fs.cpSync(path.join(ROOT, 'LICENSE'), path.join(documents, 'copyright'));
  fs.cpSync(path.join(ROOT, SERVICE), path.join(root, SERVICE));
  fs.cpSync(path.join(ROOT, 'installer/linux/fmsql.desktop'), path.join(tree, 'usr/share/applications/fmsql.desktop'));
  writeNotices(documents, bundledNotices());

  for (const script of ['postinst', 'prerm'])
    copyProgram(`installer/linux/${script}`, path.join(tree, 'DEBIAN', script));
  const control = {
    Package: 'fmsql',
    Version: MANIFEST.version.replace('-', '~'),
    Architecture: 'amd64',
    Maintainer: 'The fmsql project',
    Section: 'database',
    Priority: 'optional',
    'Installed-Size': parseInt(execFileSync('du', ['-sk', tree], { encoding: 'utf8' })),
    Depends: `${libraryDependencies(binaries, scratch)}, odbcinst, unixodbc`,
    Description: MANIFEST.description,
  };
  const lines = Object.entries(control).map(([field, value]) => `${field}: ${value}\n`);
  fs.writeFileSync(path.join(tree, 'DEBIAN/control'), lines.join(''));
  const file = path.join(output, `fmsql_${MANIFEST.version}_amd64.deb`);
  run('dpkg-deb', ['--root-owner-group', '-Zgzip', '-z6', '--build', tree, file], { stdio: ['ignore', 'ignore', 2] });
}

/** @type {import('./run.js').Packager} */
export function packageNpm(output, scratch) {
  ensurePackages('packageLinux');
  const options = ['--ignore-scripts', '--dry-run=false', '--loglevel=error', '--pack-destination', scratch];
  run('npm', ['pack', ...options], { stdio: ['ignore', 'ignore', 2] });
  const name = `fmsql-${MANIFEST.version}.tgz`;
  run('tar', ['--extract', '--file', name], { cwd: scratch });
  const root = path.join(scratch, 'package');
  copyBinaries(path.join(root, 'prebuilt/linux-x64'));
  for (const file of portableOutputs()) fs.cpSync(path.join(ROOT, file), path.join(root, file));
  writeNotices(root, compiledInNotices());
  run('tar', ['--create', '--gzip', '--owner=0', '--group=0', '--file', path.join(output, name), 'package'], {
    cwd: scratch,
  });
}
