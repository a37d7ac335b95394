/** The private engine by itself: its cold start, how it grows with ten times the rows, and the floor under a scan. */
import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { run } from '../commands.js';
import { connectionTo } from './connection-string.js';
import { enginePeakMib } from './engine-peak.js';

const COLD_STARTS = 21;
const SETTLING_MS = 500;

/** @param {number[]} figures */
const median = (figures) => figures.toSorted((a, b) => a - b)[figures.length >> 1] ?? NaN;

/** Node reads this variable's certificates as it starts, which would flatter any ratio to `node -e 0`. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/**
 * @param {string} program
 * @param {string} file
 * @param {number} rows
 */
async function workloads(program, file, rows) {
  for (const suffix of ['', '-wal', '-shm']) fs.rmSync(file + suffix, { force: true });
  let peak = 0;
  const watching = setInterval(() => (peak = Math.max(peak, enginePeakMib(file))), 250);
  const running = promisify(execFile)(program, [connectionTo(file), String(rows)], { env: ENVIRONMENT });
  const { stdout } = await running.finally(() => clearInterval(watching));
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return new Map([
    ...lines.map(([name, figure]) => /** @type {const} */ ([name, Number(figure)])),
    ['engine_peak_mib', peak],
  ]);
}

/**
 * @param {string} program
 * @param {string[]} args
 */
async function startMs(program, ...args) {
  // The last run's engine is still closing down.
  await sleep(SETTLING_MS);
  const started = performance.now();
  execFileSync(program, args, { env: ENVIRONMENT });
  return performance.now() - started;
}

/**
 * The two sides of a ratio take turns, since the machine's speed drifts.
 * @template Figure
 * @param {number} rounds
 * @param {() => Promise<Figure>} first
 * @param {() => Promise<Figure>} second
 * @returns {Promise<[Figure[], Figure[]]>}
 */
async function inTurns(rounds, first, second) {
  /** @type {[Figure[], Figure[]]} */
  const runs = [[], []];
  while (runs[0].length < rounds) {
    runs[0].push(await first());
    runs[1].push(await second());
  }
  return runs;
}

/** @param {import('./run.js').Settings} settings */
export async function measure({ rows, rounds, folder }) {
  /** @type {(name: string, ...options: string[]) => string} */
  const compile = (name, ...options) => {
    run('cc', ['-O2', `scripts/bench/odbc/${name}.c`, ...options, '-o', path.join(folder, name)]);
    return path.join(folder, name);
  };
  const program = compile('odbc-bench', '-lodbc');
  const file = path.join(fs.realpathSync(folder), 'bench.fmsql');
  const [large, small] = await inTurns(
    rounds,
    () => workloads(program, file, 10 * rows),
    () => workloads(program, file, rows),
  );
  console.log(
    `Seconds, median of ${rounds}.\n\n| workload | ${rows} rows | ${10 * rows} rows | ratio |\n|---|---|---|---|`,
  );
  for (const name of small[0]?.keys() ?? []) {
    const [few = NaN, many = NaN] = [small, large].map((runs) =>
      median(runs.map((figures) => figures.get(name) ?? NaN)),
    );
    console.log(`| ${name} | ${few.toPrecision(3)} | ${many.toPrecision(3)} | ${(many / few).toFixed(1)} |`);
  }

  const floor = compile('floor', '-Inode_modules/better-sqlite3/deps/sqlite3', 'build/Release/sqlite.a', '-lm');
  const scans = Array.from({ length: rounds }, () => Number(execFileSync(floor, [file], { encoding: 'utf8' })));
  console.log(`\nThe same scan with SQLite's C API and no driver: ${median(scans).toPrecision(3)} s`);
  const firstRow = compile('first-row', '-lodbc');
  const starts = await inTurns(
    COLD_STARTS,
    () => startMs(firstRow, connectionTo(file)),
    () => startMs(process.execPath, '-e', '0'),
  );
  const [cold = NaN, empty = NaN] = starts.map(median);
  console.log(`A cold start to the first row: ${cold.toFixed(0)} ms, ${(cold / empty).toFixed(1)} times \`node -e 0\``);
}
