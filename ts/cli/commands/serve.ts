import type { Command } from 'commander';
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../../model/errors.js';
import { MAX_FRAME_SIZE } from '../../protocol/codec.js';
import { DEFAULT_PORT } from '../../protocol/messages.js';
import { isLoopback } from '../../server/host/arrival.js';
import { Host, type HostOptions, type Listening } from '../../server/host/host.js';
import { DEFAULT_LIMITS } from '../../server/host/limits.js';
import { openLog } from '../../server/host/log.js';
import { allow, HOSTED } from '../../storage/allowances.js';
import { collect, integerBetween } from '../option-values.js';

interface ServeOptions {
  port: number;
  listen?: string[];
  certificate?: string;
  key?: string;
  filterDatabases?: boolean;
  log?: string;
  slowQuery: number;
  maxConnections: number;
  maxFrame: number;
  loginTimeout: number;
  idleTimeout: number;
  statementTimeout: number;
  statementMemory: number;
  statementDisk: number;
  maxSpool: number;
}

const MIB = 1024 * 1024;
const WEEK_SECONDS = 7 * 86_400;
const DEFAULT_SLOW_QUERY_MS = 1000;

function hostOptions(folder: string, options: ServeOptions): HostOptions {
  const { certificate, key } = options;
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new UserError(`There is no folder ${folder}. Give the folder that holds the databases.`);
  if (key !== undefined && certificate === undefined) throw new UserError('--key needs --certificate.');
  return {
    folder: fs.realpathSync(folder),
    addresses: options.listen ?? [],
    port: options.port,
    certificate:
      certificate === undefined
        ? undefined
        : { certificate: path.resolve(certificate), key: path.resolve(key ?? certificate) },
    filtersDatabases: options.filterDatabases ?? false,
    limits: {
      connections: options.maxConnections,
      frameBytes: options.maxFrame * MIB,
      loginMs: options.loginTimeout * 1000,
      idleMs: options.idleTimeout * 1000,
      statementMs: options.statementTimeout * 1000,
    },
    slowQueryMs: options.slowQuery,
    log: openLog(options.log),
  };
}

function announce(folder: string, { addresses, port, fingerprint }: Listening): void {
  const reach = addresses.every(isLoopback) ? 'this machine only' : 'other machines too, over TLS';
  console.error(`Serving ${folder} on port ${port} of ${addresses.join(' and ')}, for ${reach}`);
  console.error(`ServerFingerprint=${fingerprint}`);
}

async function serve(folder: string, given: ServeOptions): Promise<void> {
  const options = hostOptions(folder, given);
  allow({
    statementMemory: given.statementMemory * MIB,
    statementDisk: given.statementDisk * MIB,
    spool: given.maxSpool * MIB,
  });
  // Other commands end when their output fails. A host goes on without its log.
  for (const output of [process.stdout, process.stderr])
    output.removeAllListeners('error').on('error', () => undefined);
  const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const host = new Host(options);
  process.on('SIGHUP', () => host.reloadCertificate());
  try {
    announce(folder, await host.start());
    await signalled;
  } finally {
    await host.stop();
  }
  options.log('stopped');
}

export function define(command: Command): void {
  const seconds = integerBetween(1, WEEK_SECONDS);
  const mebibytes = (least: number) => integerBetween(least, MIB * 1024);
  const { connections, frameBytes, loginMs, idleMs, statementMs } = DEFAULT_LIMITS;
  command
    .argument('<folder>', 'its shared databases and FileMaker files are served')
    .option('--port <number>', 'the TCP port; 0 takes any that is free', integerBetween(0, 65535), DEFAULT_PORT)
    .option('--listen <address>', 'instead of loopback; 0.0.0.0 or :: means every address (repeatable)', collect)
    .option('--certificate <file>', 'a PEM certificate and its chain, instead of one that the host makes')
    .option('--key <file>', "that certificate's PEM key, if it is in another file")
    .option('--filter-databases', 'list only the databases that a client can log in to')
    .option('--log <file>', 'append the log here, instead of printing it')
    .option(
      '--slow-query <ms>',
      'log statements that take this long',
      integerBetween(0, WEEK_SECONDS * 1000),
      DEFAULT_SLOW_QUERY_MS,
    )
    .option('--max-connections <number>', 'clients at once', integerBetween(1, 5000), connections)
    .option('--max-frame <MiB>', 'the largest request', integerBetween(1, MAX_FRAME_SIZE / MIB), frameBytes / MIB)
    .option('--login-timeout <seconds>', 'to send the login', seconds, loginMs / 1000)
    .option('--idle-timeout <seconds>', 'until an idle transaction is rolled back', seconds, idleMs / 1000)
    .option('--statement-timeout <seconds>', 'for a statement, and for each fetch', seconds, statementMs / 1000)
    .option('--statement-memory <MiB>', 'for a statement', mebibytes(32), Math.floor(HOSTED.statementMemory / MIB))
    .option('--statement-disk <MiB>', "for a statement's temporary files", mebibytes(1), HOSTED.statementDisk / MIB)
    .option('--max-spool <MiB>', "for the unread rows of a connection's cursors", mebibytes(1), HOSTED.spool / MIB)
    .action(serve);
}
