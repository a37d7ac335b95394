/** Readies the native parts of an installed package. npm runs it, or else the first `fmsql` command does. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { buildNative, linkRuntime, rehearse } from './build.js';
import { ROOT, whenMain } from './commands.js';
import { requirePackages } from './debian-packages.js';

/** A released tarball carries binaries. They are passed over where they do not load, as with an older C library. */
function usePrebuilt() {
  const folder = path.join(ROOT, 'prebuilt', `${process.platform}-${process.arch}`);
  if (!fs.existsSync(folder)) return false;
  const addons = fs.readdirSync(folder).filter((name) => name.endsWith('.node'));
  const loads = (/** @type {string} */ name) =>
    spawnSync(process.execPath, ['-e', 'require(process.argv[1])', path.join(folder, name)]).status === 0;
  if (!addons.every(loads)) return false;
  fs.cpSync(folder, path.join(ROOT, 'build/Release'), { recursive: true });
  linkRuntime();
  return true;
}

await whenMain(import.meta, (args) => {
  // A checkout compiles when it is first used. The clone that npm makes of a git URL never is.
  if (args.includes('--unless-checkout') && fs.existsSync(path.join(ROOT, 'ts'))) return;
  try {
    if (!usePrebuilt()) buildNative();
  } catch (error) {
    requirePackages('build');
    throw error;
  }
  rehearse();
});
