import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { Workspace } from '../support/cli.js';
import { fmpXmlResult } from '../support/exports.js';
import { exampleIn } from '../support/manual.js';
import { pyodbcRows } from '../support/pyodbc-rows.js';
import { ROOT } from '../support/scratch.js';

ensurePackages('compilerCache');

/** A repository of the working tree as it is now, with nothing built or installed. */
function freshCheckout(space) {
  const checkout = space.path('checkout');
  const files = space.run('git', ['-C', ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').filter((name) => name && fs.existsSync(path.join(ROOT, name)))) {
    fs.cpSync(path.join(ROOT, file), path.join(checkout, file));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Test']])
    space.run('git', args, { cwd: checkout });
  return checkout;
}

/** Like a user's shell, without the settings that `npm test` passes down. Equal sources compile only once. */
function userSpace() {
  const space = new Workspace();
  const inherited = Object.entries(space.env).filter(([name]) => !/^npm_[a-z]/.test(name));
  const cache = { CCACHE_DIR: path.join(ROOT, '.cache/ccache'), CCACHE_BASEDIR: space.folder, CCACHE_NOHASHDIR: '1' };
  space.env = { ...Object.fromEntries(inherited), ...cache, PATH: `/usr/lib/ccache:${process.env.PATH}` };
  return space;
}

function doTheMainJob(space, fmsql) {
  space.write(
    't.xml',
    fmpXmlResult(
      [
        ['Name', 'TEXT'],
        ['Day', 'DATE'],
      ],
      [[1, 0, 'Zoë', '3/4/2020']],
    ),
  );
  space.run(fmsql, ['import', 'db.fmsql', 't.xml']);
  space.run(fmsql, ['dsn', 'add', 'db', 'db.fmsql']);
  const library = space.run(fmsql, ['driver', 'path']).trim();
  assert.ok(library.startsWith(space.path('installed')), library);
  assert.equal(space.run('isql', ['-b', '-d|', 'db'], { input: 'SELECT "Day" FROM t\n', cwd: '/' }), '2020-03-04\n');
  assert.deepEqual(pyodbcRows(space, 'DSN=db', 'SELECT * FROM t').rows, [['Zoë', '2020-03-04']]);
}

/** The manual's example, checked strictly and with no types but the package's own. Its comments give its output. */
function useTheLibrary(space, cwd) {
  const example = exampleIn('docs/clients/node.md', 'js');
  const misuse = "\n// @ts-expect-error\nexport const wrong = () => open('a', { numbers: 'big' });\n";
  fs.writeFileSync(path.join(cwd, 'program.mts'), example + misuse);
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2022', 'program.mts'];
  space.run(process.execPath, [path.join(ROOT, 'node_modules/typescript/bin/tsc'), ...options], { cwd });
  const expected = Array.from(example.matchAll(/console\.log.* \/\/ (.*\n)/g), ([, line]) => line);
  assert.equal(space.run(process.execPath, ['program.mjs'], { cwd }), expected.join(''));
}

describe('on a fresh checkout', function () {
  this.timeout('20m');

  it('`npm start` shows rows, and does no work twice; its tarball installs without install scripts', () => {
    const space = userSpace();
    const cwd = freshCheckout(space);
    assert.match(space.run('npm', ['start'], { cwd }), /Harbour Books *\| *02108 *\| *2 *\| *0\.3 *\| *2024-04-02/);
    const again = space.spawn('npm', ['start'], { cwd });
    assert.equal(again.status, 0, again.stderr);
    assert.doesNotMatch(again.stdout + again.stderr, /Installing|Compiling|Added \d+ rows/);

    const tarball = space.run('npm', ['pack', '--silent', '--pack-destination', space.folder], { cwd }).trim();
    fs.rmSync(cwd, { recursive: true });
    space.run('npm', ['install', '--global', '--prefix', 'installed', '--ignore-scripts', space.path(tarball)]);
    doTheMainJob(space, space.path('installed/bin/fmsql'));
  });

  it('its git URL installs, and a TypeScript program compiles against it and runs', () => {
    const space = userSpace();
    const checkout = freshCheckout(space);
    fs.mkdirSync(space.path('installed'));
    space.write('installed/package.json', '{}');
    space.run('npm', ['install', `git+file://${checkout}`], { cwd: space.path('installed') });
    fs.rmSync(checkout, { recursive: true });
    doTheMainJob(space, space.path('installed/node_modules/.bin/fmsql'));
    useTheLibrary(space, space.path('installed'));
    assert.ok(fs.existsSync(space.path('installed/node_modules/fmsql/clients/sqlalchemy/pyproject.toml')));
  });
});
