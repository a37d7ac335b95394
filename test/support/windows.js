/** Wine with the test client in it, ready for the installer. */
import fs from 'node:fs';
import path from 'node:path';
import { X64 } from '../../scripts/package/windows-binaries.js';
import { packageFile, succeed } from './packages.js';
import { ROOT } from './scratch.js';
import { Wine } from './wine.js';

const SOURCES = path.join(ROOT, 'test/heavy/windows');
const ODBC = ['-lodbc32', '-lodbccp32'];

const compile = (...args) => succeed(X64.c[0], [...X64.c.slice(1), '-static', '-Wall', ...args], { cwd: SOURCES });

export class Windows extends Wine {
  async start() {
    const installer = packageFile('windows', 'setup.exe');
    await super.start();
    fs.copyFileSync(installer, this.path('C:\\setup.exe'));
    compile('-municode', 'client.c', '-o', this.path('C:\\client.exe'), ...ODBC, '-lbcrypt', '-lgdi32');
    return this;
  }

  /** Builds these files of test/driver/c into `program`, for the driver manager or else for the DLL `driver`. */
  buildTests(program, files, driver) {
    const tests = path.join(ROOT, 'test/driver/c');
    const [harness, resources] = [this.path('C:\\harness.o'), this.path('C:\\utf8.o')];
    const flags = ['-w', '-include', 'replay_support.h', `-fmacro-prefix-map=${tests}/=`];
    succeed(`${X64.prefix}-windres`, ['--preprocessor=cpp', 'utf8.rc', resources], { cwd: SOURCES });
    compile(...flags, '-Dadd_dsn=add_dsn_to_file', '-c', path.join(tests, 'harness.c'), '-o', harness);
    const sources = ['replay_support.c', ...files.map((file) => path.join(tests, file))];
    const route = driver ? [this.path(driver), '-lodbccp32'] : ['-DTHROUGH_WINE', ...ODBC];
    compile(...flags, ...sources, harness, resources, '-o', this.path(program), ...route);
  }

  /** The line is passed as it is written, where Wine would put quotes of its own around an argument. */
  shell(line) {
    return this.attempt('C:\\client.exe', 'run', line);
  }

  client(...args) {
    return this.run('C:\\client.exe', ...args);
  }

  query(connection, ...statements) {
    return this.client('query', connection, ...statements);
  }
}
