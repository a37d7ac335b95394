/** Compiles sources for another platform. Each object is cached under a digest of all that went into it. */
import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { filesUnder } from '../build-steps.js';
import { ROOT, ScriptError } from '../commands.js';
import { CACHE, digestOf } from './cache.js';

/**
 * @typedef {object} Toolchain
 * @property {readonly [string, ...string[]]} c The command, with the flags that every file takes.
 * @property {readonly [string, ...string[]]} cxx
 */

const OBJECTS = path.join(CACHE, 'objects');
const OWN_CODE = ['-Wall', '-Wextra', '-Werror'];

/** @param {readonly string[]} files */
const contentsOf = (files) => files.map((file) => fs.readFileSync(path.join(ROOT, file)));

/**
 * The files that one includes by a path from its own folder, and those that they do.
 * @param {string} file
 * @returns {string[]}
 */
function includedBy(file) {
  const names = fs.readFileSync(path.join(ROOT, file), 'utf8').matchAll(/^#include "(.+)"/gm);
  return Array.from(names, ([, name = '']) => path.join(path.dirname(file), name))
    .filter((header) => fs.existsSync(path.join(ROOT, header)))
    .flatMap((header) => [header, ...includedBy(header)]);
}

/**
 * @param {readonly [string, ...string[]]} command
 * @param {string} object
 */
async function compileOne([program, ...args], object) {
  const partial = `${object}.${process.pid}.o`;
  await promisify(execFile)(program, [...args, '-o', partial], { cwd: ROOT, maxBuffer: Infinity });
  fs.renameSync(partial, object);
}

/**
 * @param {Toolchain} toolchain
 * @param {Pick<import('./gyp-targets.js').Target, 'sources' | 'flags'> & { type?: string }} target
 * @returns {Promise<string[]>} The objects.
 */
export async function compile(toolchain, { sources, flags, type }) {
  // Beyond its own folders, a target includes only the wire format.
  // The one static library is SQLite. It takes minutes, so only the few headers of ours that it includes count.
  const isForeign = type === 'static_library';
  const folders = flags.filter((flag) => flag.startsWith('-Inode_modules')).map((flag) => flag.slice(2));
  const parts = new Set(['native/wire', ...sources.map((source) => source.split('/').slice(0, 2).join('/'))]);
  const ownHeaders = isForeign
    ? sources.flatMap(includedBy)
    : filesUnder(...parts).filter((file) => file.endsWith('.h'));
  const banner = execFileSync(toolchain.c[0], [...toolchain.c.slice(1), '--version'], { encoding: 'utf8' });
  // Clang guesses its folder from the PATH.
  const version = banner.replace(/^InstalledDir.*/m, '');
  const common = digestOf([version, ...contentsOf([...ownHeaders, ...filesUnder(...folders)])]);

  const jobs = sources.map((source) => {
    const compiler = source.endsWith('.c') ? toolchain.c : toolchain.cxx;
    /** @type {[string, ...string[]]} */
    const command = [...compiler, '-O2', ...(isForeign ? ['-w'] : OWN_CODE), ...flags, '-c', source];
    const digest = digestOf([common, ...command, ...contentsOf([source])]);
    return { command, object: path.join(OBJECTS, `${path.parse(source).name}-${digest}.o`) };
  });
  const waiting = jobs.filter(({ object }) => !fs.existsSync(object));
  fs.mkdirSync(OBJECTS, { recursive: true });
  /** @type {string[]} */
  const failures = [];
  const work = async () => {
    for (let job; (job = waiting.shift());) {
      await compileOne(job.command, job.object).catch((error) => failures.push(error.stderr || String(error)));
    }
  };
  await Promise.all(Array.from({ length: os.availableParallelism() }, work));
  if (failures.length > 0) throw new ScriptError(failures.join('\n'));
  return jobs.map(({ object }) => object);
}

/**
 * The objects of an addon, and those of the libraries that it depends on.
 * @param {Toolchain} toolchain
 * @param {import('./gyp-targets.js').Target} addon
 * @param {readonly import('./gyp-targets.js').Target[]} targets
 * @param {readonly string[]} flags
 */
export async function compileAddon(toolchain, addon, targets, flags) {
  const objects = [];
  for (const library of targets.filter(({ name }) => addon.dependencies.includes(name))) {
    objects.push(...(await compile(toolchain, library)));
  }
  return [...objects, ...(await compile(toolchain, { ...addon, flags: [...addon.flags, ...flags] }))];
}
