import assert from 'node:assert/strict';
import fs from 'node:fs';
import { checkDigest } from '../../scripts/package/downloads.js';
import { Workspace } from '../support/cli.js';
import { packageFile } from '../support/packages.js';

const ORDERS = 'City,Amount\nZürich,0.1\n東京,0.2\n';

describe('a download', () => {
  it('is refused unless it has its pinned digest', () => {
    const space = new Workspace();
    const file = space.path(space.write('runtime.tgz', 'abc'));
    // FIPS 180's example.
    const pinned = 'sha512-3a81oZNherrMQXNJriBBMRLm+k6JqX6iCp7u5ktV05ohkpkqJ0/BqDa6PCOj/uu9RU1EI2Q86A4qmslPpUyknw==';
    checkDigest(file, pinned);
    space.write('runtime.tgz', 'abd');
    assert.throws(() => checkDigest(file, pinned), /runtime\.tgz is not the pinned file/);
  });
});

describe('the .deb', function () {
  this.timeout('20m');

  /** Runs a script where /etc, /usr and /var take changes in a scratch folder, and the machine's Node is gone. */
  function onScratchSystem(space, script) {
    const setUp = `set -e
      for top in etc usr var; do
        mkdir -p upper/$top work/$top
        mount -t overlay overlay -o "lowerdir=/$top,upperdir=$PWD/upper/$top,workdir=$PWD/work/$top" /$top
      done
      rm -f /usr/bin/node /usr/local/bin/node`;
    const env = { PATH: '/usr/sbin:/usr/bin:/sbin:/bin', HOME: space.folder, LANG: 'C.UTF-8' };
    return space.run('unshare', ['--mount', 'bash', '-c', `${setUp}\n${script}`], { env });
  }

  it('registers the driver, answers queries, keeps its names through an upgrade, and is removed whole', () => {
    const space = new Workspace();
    fs.copyFileSync(packageFile('deb', '.deb'), space.path('fmsql.deb'));
    space.write('orders.csv', ORDERS);
    const sum = (driver) =>
      `echo 'SELECT SUM(Amount) FROM orders' | isql -b -x9 -k "Driver=${driver};Database=shop.fmsql"`;
    const drivers = () => onScratchSystem(space, 'cat /etc/odbcinst.ini 2>/dev/null || true').trimEnd();
    const before = drivers();

    onScratchSystem(space, 'dpkg --install fmsql.deb\nfmsql import shop.fmsql orders.csv');
    assert.equal(onScratchSystem(space, sum('fmsql')), '0.3\n');
    assert.doesNotMatch(drivers(), /FileMaker ODBC/);
    assert.match(onScratchSystem(space, 'fmsql doctor'), /ok +Engine: Node\.js v24.*\/usr\/lib\/fmsql\//);

    onScratchSystem(space, 'fmsql driver install --name "FileMaker ODBC"\ndpkg --install fmsql.deb');
    assert.equal(onScratchSystem(space, sum('{FileMaker ODBC}')), '0.3\n');

    onScratchSystem(space, 'dpkg --purge fmsql\ntest ! -e /usr/lib/fmsql\ntest -f shop.fmsql');
    assert.equal(drivers(), before);
  });
});

describe('the released npm tarball', function () {
  this.timeout('20m');

  it('installs with no compiler', () => {
    const space = new Workspace();
    const tarball = packageFile('npm', '.tgz');
    fs.mkdirSync(space.path('tools'));
    for (const tool of ['cc', 'c++', 'gcc', 'g++', 'make']) fs.symlinkSync('/bin/false', space.path(`tools/${tool}`));
    const inherited = Object.entries(space.env).filter(([name]) => !/^npm_[a-z]/.test(name));
    space.env = { ...Object.fromEntries(inherited), PATH: `${space.path('tools')}:${process.env.PATH}` };
    space.run('npm', ['install', '--global', '--engine-strict', '--prefix', 'installed', tarball]);

    const page = 'installed/lib/node_modules/fmsql/dist/console/page';
    assert.ok(['index.html', 'page.js', 'page.css'].every((name) => fs.existsSync(space.path(`${page}/${name}`))));
    assert.match(space.read(`${page}/THIRD-PARTY-NOTICES.txt`), /^preact \d.*Permission is hereby granted/ms);

    const fmsql = space.path('installed/bin/fmsql');
    space.run(fmsql, ['import', 'shop.fmsql', space.write('orders.csv', ORDERS)]);
    space.run(fmsql, ['dsn', 'add', 'shop', 'shop.fmsql']);
    assert.equal(space.run('isql', ['-b', '-x9', 'shop'], { input: 'SELECT SUM(Amount) FROM orders\n' }), '0.3\n');
  });
});
