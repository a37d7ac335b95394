/** Wine with the test client in it, ready for the installer. */
import fs from 'node:fs';
import path from 'node:path';
import { X64, X86 } from '../../scripts/package/windows-binaries.js';
import { packageFile, succeed } from './packages.js';
import { ROOT } from './scratch.js';
import { Wine } from './wine.js';

const SOURCES = path.join(ROOT, 'test/heavy/windows');
const ODBC = ['-lodbc32', '-lodbccp32'];

const TOOLCHAINS = { 64: X64, 32: X86 };

function compile(bits, ...args) {
  const [compiler, ...flags] = TOOLCHAINS[bits].c;
  succeed(compiler, [...flags, '-static', '-Wall', ...args], { cwd: SOURCES });
}

export class Windows extends Wine {
  async start() {
    const installer = packageFile('windows', 'setup.exe');
    await super.start();
    fs.copyFileSync(installer, this.path('C:\\setup.exe'));
    compile(64, '-municode', 'wizard.c', '-o', this.path('C:\\wizard.exe'), '-lgdi32');
    compile(64, '-municode', 'client.c', '-o', this.path('C:\\client.exe'), ...ODBC, '-lbcrypt', '-lgdi32');
    return this;
  }

  /** Builds these files of test/driver/c into `program`, for the driver manager or else for the DLL `driver`. */
  buildTests(bits, program, files, driver) {
    const tests = path.join(ROOT, 'test/driver/c');
    const [harness, resources] = [this.path('C:\\harness.o'), this.path('C:\\utf8.o')];
    const flags = [
      '-w',
      '-D__MINGW_USE_VC2005_COMPAT',
      '-include',
      'replay_support.h',
      `-fmacro-prefix-map=${tests}/=`,
    ];
    succeed(`${TOOLCHAINS[bits].prefix}-windres`, ['--preprocessor=cpp', 'utf8.rc', resources], { cwd: SOURCES });
    compile(bits, ...flags, '-Dadd_dsn=add_dsn_to_file', '-c', path.join(tests, 'harness.c'), '-o', harness);
    const sources = ['replay_support.c', ...files.map((file) => path.join(tests, file))];
    const route = driver ? [this.path(driver), '-lodbccp32'] : ['-DTHROUGH_WINE', ...ODBC];
    compile(bits, ...flags, ...sources, harness, resources, '-o', this.path(program), ...route);
  }

  /** Gives the path of the smoke test's client. */
  buildSmokeClient(bits) {
    const program = `C:\\rows${bits}.exe`;
    compile(bits, '../smoke/rows.c', '-o', this.path(program), '-lodbc32');
    return program;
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
