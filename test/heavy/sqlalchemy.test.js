import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fromConda } from '../support/conda.js';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { SHOP } from '../support/filemaker-files/shop.js';
import { DRIVER, PASSWORD, useHost } from '../support/host.js';
import { exampleIn } from '../support/manual.js';
import { ROOT } from '../support/scratch.js';

ensurePackages('sqlalchemy');
const PYTHONS = {
  1.4: () => '/usr/bin/python3',
  2: (context) => path.join(fromConda(context, 'python'), 'bin/python'),
};

for (const [version, findPython] of Object.entries(PYTHONS)) {
  describe(`the dialect on SQLAlchemy ${version}`, () => {
    const host = useHost('');
    let python;

    before(function () {
      python = findPython(this);
      // pip builds in the folder that it is given.
      fs.cpSync(path.join(ROOT, 'clients/sqlalchemy'), host.path('source'), { recursive: true });
      const offline = ['--no-index', '--no-deps', '--no-build-isolation'];
      host.run('/usr/bin/python3', ['-m', 'pip', 'install', ...offline, '--target', 'site', './source']);
      const login = { FMSQL_DRIVER: DRIVER, FMSQL_PASSWORD: PASSWORD, FMSQL_PORT: String(host.port) };
      Object.assign(host.env, login, { PYTHONPATH: host.path('site'), LC_ALL: 'C.UTF-8' });
      writeFileMakerFile(host.path('Shop.fmp12'), SHOP);
      host.fmsql('dsn', 'add', 'filemaker', 'Shop.fmp12');
      host.fmsql('create', 'shop.fmsql');
      host.fmsql('dsn', 'add', 'shop', 'shop.fmsql');
    });

    it('serves pandas, reflection and the ORM', () => {
      const { status, stderr } = host.spawn(python, [path.join(ROOT, 'test/heavy/clients/sqlalchemy-client.py')]);
      assert.equal(status, 0, stderr);
      assert.match(stderr, /Ran 9 tests/);
    });

    it('is found without an import, once it is installed', () => {
      const program = "import sqlalchemy as sa; print(sa.__version__, sa.create_engine('fmsql+pyodbc://shop').name)";
      assert.match(host.run(python, ['-c', program]), new RegExp(`^${version}\\.\\S+ fmsql\n$`));
    });

    it("runs the manual's example", () => {
      assert.equal(host.run(python, ['-c', exampleIn('docs/clients/python.md', 'python', 'sqlalchemy')]), '3.3\n');
    });

    if (version === '2')
      it('passes a strict type check', () => {
        assert.match(host.run(python, ['-m', 'mypy', 'fmsql_sqlalchemy'], { cwd: host.path('source') }), /^Success/);
      });
  });
}
