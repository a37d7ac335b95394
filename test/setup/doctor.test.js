import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { makeDatabaseWithBrokenLink } from '../support/broken-link.js';
import { FMSQL, Workspace } from '../support/cli.js';
import { runSql } from '../support/local-database.js';
import { DRIVER } from '../support/odbc-programs.js';
import { ROOT } from '../support/scratch.js';

describe('fmsql doctor', () => {
  function broken(space, command = FMSQL, options = {}) {
    const { status, stdout } = space.spawn(process.execPath, [command, 'doctor'], options);
    assert.equal(status, 1, stdout);
    return stdout;
  }

  it('passes a working installation and DSN', () => {
    const space = new Workspace();
    runSql(space.path('shop.fmsql'), 'CREATE TABLE t (n INT)');
    space.write('user-odbc.ini', `[shop]\nDriver = ${DRIVER}\nDatabase = ${space.path('shop.fmsql')}\n`);
    const lines = space.fmsql('doctor', 'shop').trim().split('\n');
    assert.equal(lines.filter((line) => line.startsWith('ok')).length, 7);
    assert.match(lines.at(-1), /DSN "shop": .*shop\.fmsql, with 1 table$/);
  });

  it('names what is wrong with each DSN, and makes no file', () => {
    const space = new Workspace();
    const sections = {
      moved: 'Driver = /gone/libfmsql.so\nDatabase = /x.fmsql',
      unregistered: 'Driver = fmsql\nDatabase = /x.fmsql',
      relative: `Driver = ${DRIVER}\nDatabase = shop.fmsql`,
      missing: `Driver = ${DRIVER}\nDatabase = ${space.path('missing.fmsql')}`,
      later: `Driver = ${DRIVER}\nDatabase = ${space.path('later.fmsql')}\nCreate = Yes`,
    };
    space.write(
      'user-odbc.ini',
      Object.entries(sections)
        .map(([name, lines]) => `[${name}]\n${lines}\n`)
        .join(''),
    );
    const output = broken(space);
    assert.match(output, /BROKEN +DSN "moved": Its driver \/gone\/libfmsql\.so is gone\. In .*, set Driver = /);
    assert.match(output, /BROKEN +DSN "unregistered": Its driver "fmsql" is not registered/);
    assert.match(output, /BROKEN +DSN "relative": .*whole path/);
    assert.match(output, /BROKEN +DSN "missing": \[08001\].*missing\.fmsql/);
    assert.match(output, /ok +DSN "later"/);
    assert.doesNotMatch(fs.readdirSync(space.folder).join(), /\.fmsql/);
  });

  it('does not pass a database until one of its tables can be read', () => {
    const space = new Workspace();
    makeDatabaseWithBrokenLink(space.path('linked.fmsql'));
    space.write('user-odbc.ini', `[linked]\nDriver = ${DRIVER}\nDatabase = ${space.path('linked.fmsql')}\n`);
    assert.match(broken(space), /BROKEN +DSN "linked": The database opens, but no table could be read.*approve/);
    runSql(space.path('linked.fmsql'), 'CREATE TABLE near (n INT)');
    assert.match(space.fmsql('doctor'), /ok +DSN "linked": .*, with 2 tables, of which only 1 could be read.*approve/);
  });

  it('says when unixODBC does not read the DSNs in $HOME', () => {
    const space = new Workspace();
    space.write('.odbc.ini', '[shop]\n');
    const output = broken(space, FMSQL, { env: { ...space.env, ODBCINI: undefined, HOME: space.folder } });
    const read = path.join(os.userInfo().homedir, '.odbc.ini');
    assert.ok(output.includes(`unixODBC reads ${read}, `) && output.includes(space.path('.odbc.ini')), output);
  });

  it('says how to get a driver manager', () => {
    const space = new Workspace();
    for (const name of ['libodbc.so.1', 'libodbc.so.2', 'libiodbc.so.2']) space.write(name, 'not a library');
    const output = broken(space, FMSQL, { env: { ...space.env, LD_LIBRARY_PATH: space.folder } });
    assert.match(output, /\nBROKEN +Driver manager: .*apt-get install unixodbc\n$/);
  });

  it('shows why the engine does not load', () => {
    const space = new Workspace();
    fs.cpSync(path.join(ROOT, 'dist'), space.path('dist'), { recursive: true });
    fs.mkdirSync(space.path('build/Release'), { recursive: true });
    for (const name of ['package.json', 'node_modules', 'build/Release/libfmsql.so']) {
      fs.symlinkSync(path.join(ROOT, name), space.path(name));
    }
    space.write('build/Release/fmsql.node', 'not a library');
    assert.match(broken(space, space.path('dist/cli/main.js')), /BROKEN +Engine: It does not load.*\n.*fmsql\.node/);
  });
});
