/** Where this copy of fmsql keeps its parts. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../model/errors.js';

export const ROOT = path.resolve(import.meta.dirname, '../..');

const BINARIES = path.join(ROOT, 'build/Release');
const LIBRARY_NAMES: Partial<Record<NodeJS.Platform, string>> = { darwin: 'libfmsql.dylib', win32: 'fmsql.dll' };

export const DRIVER_LIBRARY = path.join(BINARIES, LIBRARY_NAMES[process.platform] ?? 'libfmsql.so');

export const RUNTIME_NAME = process.platform === 'win32' ? 'node.exe' : 'node';

/** A package comes with the jar. A checkout builds it when it is wanted, and keeps it up to date. */
export function jdbcJar(): string {
  const jar = path.join(BINARIES, 'fmsql-jdbc.jar');
  const script = path.join(ROOT, 'scripts/jdbc-jar.js');
  const mayBuild = !fs.existsSync(jar) || fs.existsSync(path.join(ROOT, '.git'));
  const isStale =
    mayBuild &&
    fs.existsSync(script) &&
    spawnSync(process.execPath, [script], { stdio: ['ignore', 2, 2] }).status !== 0;
  if (isStale)
    throw new UserError(
      `The JDBC driver is not built. With a JDK and the right to write to ${ROOT}, run: node ${script}`,
    );
  if (!fs.existsSync(jar)) throw new UserError(`${jar} is missing. Install fmsql again.`);
  return jar;
}

/** npm may be set to skip install scripts, and then the first command compiles the native parts. */
export function ensureCompiled(): void {
  const script = path.join(ROOT, 'scripts/install.js');
  const parts = [DRIVER_LIBRARY, path.join(BINARIES, 'fmsql.node'), path.join(BINARIES, RUNTIME_NAME)];
  if (parts.every((part) => fs.existsSync(part)) || !fs.existsSync(script)) return;
  if (spawnSync(process.execPath, [script], { stdio: ['ignore', 2, 2] }).status !== 0) {
    throw new UserError(`The driver is not compiled. As a user who may write to ${ROOT}, run: node ${script}`);
  }
}
