import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { llvmTool } from '../../scripts/package/macos-binaries.js';
import { Workspace } from '../support/cli.js';
import { TestConsole } from '../support/console.js';
import { eventually } from '../support/host.js';
import { driverExports, packageFile, succeed } from '../support/packages.js';
import { ROOT, scratchFolder } from '../support/scratch.js';

ensurePackages('packageMac', 'packageTests');

const SYSTEM_LIBRARIES = ['/usr/lib/libSystem.B.dylib', '/usr/lib/libiconv.2.dylib'];
const OTHER_DRIVERS = '; Kept\n[ODBC Drivers]\nOther = Installed\n\n[Other]\nDriver = /Library/ODBC/other.so\n';
const OTHER_SOURCES = '[ODBC Data Sources]\nTheirs = Other\n\n[Theirs]\nDriver = /Library/ODBC/other.so\n';

function unpack(processor) {
  const folder = scratchFolder();
  succeed('tar', ['--extract', '--file', packageFile('macos', `${processor}.tar.gz`), '--strip-components=1'], {
    cwd: folder,
  });
  return folder;
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

describe('the macOS binaries', function () {
  this.timeout('30m');
  const llvm = (tool, ...args) => succeed(llvmTool(tool), args);

  for (const [processor, architecture] of Object.entries({ arm64: 'arm64', x64: 'x86_64' })) {
    it(`for ${processor} export the driver's functions, and link only the system's libraries`, () => {
      const folder = path.join(unpack(processor), 'build/Release');
      const driver = path.join(folder, 'libfmsql.dylib');
      assert.deepEqual(llvm('lipo', '-archs', driver).trim().split(' ').sort(), ['arm64', 'x86_64']);
      const inspect = (file, option) => llvm('objdump', '--macho', `--arch=${architecture}`, option, file);
      assert.deepEqual(
        inspect(driver, '--exports-trie')
          .match(/(?<= _)SQL\w+/g)
          .sort(),
        driverExports(),
      );
      assert.match(inspect(path.join(folder, 'fmsql.node'), '--exports-trie'), / _napi_register_module_v1/);

      for (const file of fs.readdirSync(folder).filter((name) => /^node$|\.(node|dylib)$/.test(name))) {
        const binary = path.join(folder, file);
        assert.ok(llvm('lipo', '-archs', binary).includes(architecture), file);
        if (processor === 'arm64') assert.match(inspect(binary, '--private-headers'), /LC_CODE_SIGNATURE/, file);
        if (file === 'node') continue;
        const linked = inspect(binary, '--dylibs-used')
          .match(/(?<=^\t)\S+/gm)
          .filter((name) => name !== file);
        assert.ok(linked.length > 0 && linked.every((name) => SYSTEM_LIBRARIES.includes(name)), `${file}: ${linked}`);
      }
      // Whatever the linker did not find would be looked for in Node, and be missed only on a Mac.
      const unbound = llvm('nm', '-m', '-u', path.join(folder, 'fmsql.node')).match(/\S+(?= \(dynamically looked up)/g);
      assert.deepEqual(
        unbound.filter((name) => !/^_(napi|node_api)_/.test(name)),
        [],
      );
    });
  }
});

describe("the macOS scripts, with Linux's binaries standing in", function () {
  this.timeout('30m');
  const space = new Workspace();
  const root = space.path('Macintosh HD');
  const [drivers, sources] = ['odbcinst.ini', 'odbc.ini'].map((name) => `Macintosh HD/Library/ODBC/${name}`);
  const agent = path.join(root, 'Users', os.userInfo().username, 'Library/LaunchAgents/fmsql.host.plist');
  const database = space.path('R&D <données>/shop.fmsql');
  let archive;

  const install = (args, input) => space.spawn(path.join(archive, 'install.sh'), ['--root', root, ...args], { input });

  function sumThroughIodbc(connection) {
    const env = { ...space.env, ODBCINI: space.path(sources), ODBCINSTINI: space.path(drivers) };
    const output = space.run('iodbctest', [connection], { env, input: 'SELECT SUM(Amount) FROM orders\nquit\n' });
    assert.match(output, /^0\.3 *$/m);
  }

  before(() => {
    archive = unpack('x64');
    delete space.env.SUDO_USER;
    const built = fs.readdirSync(path.join(ROOT, 'build/Release')).filter((name) => /^node$|\.(node|so)$/.test(name));
    for (const name of built) {
      fs.copyFileSync(path.join(ROOT, 'build/Release', name), path.join(archive, 'build/Release', name));
    }
    const list = path.join(archive, 'files.txt');
    fs.writeFileSync(list, `build/Release/libfmsql.so\n${fs.readFileSync(list)}`);
    for (const file of [space.path(drivers), database]) fs.mkdirSync(path.dirname(file), { recursive: true });
    space.write(drivers, OTHER_DRIVERS);
    space.write(sources, OTHER_SOURCES);
    space.fmsql('import', database, space.write('orders.csv', 'City,Amount\nZürich,0.1\n東京,0.2\n'));
  });

  it('refuse a wrong request before they change anything', () => {
    for (const args of [['--dsn'], ['--dsn', 'a'], ['--serve', 'gone'], ['--port', '70000'], ['--account', 'a']]) {
      assert.equal(install(args).status, 2, args);
    }
    assert.deepEqual(fs.readdirSync(path.join(root, 'Library/ODBC')), ['odbc.ini', 'odbcinst.ini']);
  });

  it('register the driver, its second name and a DSN for iODBC', () => {
    const { status, stderr } = install(['--dsn', 'Shop', '--database', database, '--filemaker-name']);
    assert.equal(status, 0, stderr);
    assert.match(space.read(drivers), /Other = Installed\nfmsql = Installed\nFileMaker ODBC = Installed\n/);
    sumThroughIodbc('DSN=Shop');
    sumThroughIodbc(`Driver={FileMaker ODBC};Database=${database}`);
    assert.match(space.run(path.join(root, 'usr/local/bin/fmsql'), ['--version']), /^\d+\.\d+/);
  });

  it('put a launcher in Applications, which opens the console', async () => {
    const contents = path.join(root, 'Applications/fmsql.app/Contents');
    const reading = 'import plistlib, sys; print(plistlib.load(open(sys.argv[1], "rb"))["CFBundleExecutable"])';
    const program = space.run('/usr/bin/python3', ['-c', reading, path.join(contents, 'Info.plist')]).trim();
    fs.mkdirSync(space.path('desktop'));
    fs.writeFileSync(space.path('desktop/xdg-open'), '#!/bin/sh\necho "$1" > draft && mv draft opened\n', {
      mode: 0o755,
    });
    const env = { ...space.env, PATH: `${space.path('desktop')}:${process.env.PATH}` };
    space.run(path.join(contents, 'MacOS', program), [], { env });
    await eventually(() => fs.existsSync(space.path('opened')));
    const served = Object.assign(new TestConsole(), { address: (await fetch(space.read('opened').trim())).url });
    const { status } = await fetch(`${served.address}page.js`);
    await served.call('quit');
    assert.equal(status, 200);
  });

  it('test a DSN through iODBC, or without it by calling the driver', () => {
    space.fmsql('import', database, space.write('été 東京.csv', 'City,Amount\nLyon,1\n'));
    const odbc = path.dirname(space.path(sources));
    const env = { ...space.env, ODBCSYSINI: odbc, ODBCINI: space.path(sources), ODBCINSTINI: space.path(drivers) };
    const doctor = (more) =>
      space.run(path.join(root, 'usr/local/bin/fmsql'), ['doctor', 'Shop'], { env: { ...env, ...more } });
    assert.match(doctor(), /Driver manager: iODBC, [^]*with 2 tables/);
    space.write('libiodbc.so.2', 'not a library');
    assert.match(doctor({ LD_LIBRARY_PATH: space.folder }), /iODBC was not found[^]*with 2 tables/);
  });

  it('pass the smoke test through iODBC', () => {
    const iodbc = ['-DSQL_WCHART_CONVERT', '-l:libiodbc.so.2'];
    space.run('cc', [path.join(ROOT, 'test/heavy/smoke/rows.c'), '-o', 'rows', ...iodbc]);
    const env = {
      ...space.env,
      ...{ ODBCSYSINI: path.dirname(space.path(sources)), ODBCINSTINI: space.path(drivers) },
      ODBCINI: path.join(root, 'Users/smoke/Library/ODBC/odbc.ini'),
    };
    const args = [path.join(ROOT, 'test/heavy/smoke/smoke.js'), path.join(root, 'usr/local/bin/fmsql'), 'rows'];
    assert.match(space.run(process.execPath, args, { env }), /The smoke test passed/);
  });

  it("leave another driver's DSN alone", () => {
    const before = space.read(sources);
    assert.equal(install(['--dsn', 'Theirs', '--database', database]).status, 3);
    assert.equal(space.read(sources), before);
  });

  it('set up an agent that serves a folder, an account and a DSN in one step', async () => {
    const serving = ['--serve', path.dirname(database), '--port', `${await freePort()}`, '--account', 'excel'];
    const { status, stderr } = install([...serving, '--dsn', 'Hosted', '--database', 'shop.fmsql'], 'open sesame\n');
    assert.equal(status, 0, stderr);
    const reading = 'import json, plistlib, sys; print(json.dumps(plistlib.load(open(sys.argv[1], "rb"))))';
    const [program, ...args] = JSON.parse(space.run('/usr/bin/python3', ['-c', reading, agent])).ProgramArguments;
    const host = spawn(program, args, { env: space.env, stdio: ['ignore', 'pipe', 'pipe'] });
    const ended = once(host, 'exit');
    try {
      await Promise.race([once(host.stdout, 'data'), once(host.stderr, 'data'), ended]);
      sumThroughIodbc('DSN=Hosted;PWD=open sesame');
    } finally {
      host.kill();
      await ended;
    }
  });

  it('uninstall, and leave the ini files as they were and every database in place', () => {
    const folder = path.join(root, 'Library/ODBC/fmsql');
    fs.copyFileSync(database, path.join(folder, 'mine.fmsql'));
    const cache = path.join(root, 'Users', os.userInfo().username, 'Library/Caches/fmsql');
    fs.cpSync(database, path.join(cache, 'copy.fmsql'));
    const uninstall = (...args) => space.run(path.join(folder, 'uninstall.sh'), ['--root', root, ...args]);
    assert.match(uninstall(), /Removed the DSN "Shop"[^]*Unencrypted copies .* were kept in .*Caches/);
    assert.equal(install([]).status, 0);
    uninstall('--clear-cache');
    assert.ok(!fs.existsSync(cache));
    assert.deepEqual([space.read(drivers), space.read(sources)], [OTHER_DRIVERS, OTHER_SOURCES]);
    assert.deepEqual(fs.readdirSync(folder), ['mine.fmsql']);
    assert.deepEqual(fs.readdirSync(path.join(root, 'usr/local/bin')), []);
    assert.deepEqual(fs.readdirSync(path.join(root, 'Applications')), []);
    assert.ok(!fs.existsSync(agent) && fs.existsSync(database));
  });
});
