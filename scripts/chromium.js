/** Debian's Chromium, for the console's tests, its benchmark and its screenshot. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import readline from 'node:readline';
import { chromium } from 'playwright-core';
import { ROOT } from './commands.js';
import { ensurePackages } from './debian-packages.js';

/** It installs Chromium if need be. Playwright's own flags keep it from calling anywhere by itself. */
export function launchChromium() {
  ensurePackages('browser');
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const args = [
    '--disable-gpu',
    '--disable-lcd-text',
    '--disable-quic',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return chromium.launch({ executablePath, args, ignoreDefaultArgs: ['--hide-scrollbars'] });
}

/**
 * Runs `fmsql open`, with its cache and its list of recent files in `folder`, and gives `work` a blank page.
 * @template Result
 * @param {string} folder
 * @param {(page: import('playwright-core').Page, address: string) => Promise<Result>} work
 */
export async function withConsolePage(folder, work) {
  const browser = await launchChromium();
  const env = { ...process.env, XDG_CACHE_HOME: folder, XDG_STATE_HOME: folder };
  const args = [path.join(ROOT, 'dist/cli/main.js'), 'open', '--no-browser'];
  const server = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(server, 'exit');
  try {
    const [address] = await once(readline.createInterface(server.stdout), 'line');
    return await work(await browser.newPage(), address);
  } finally {
    server.kill();
    await Promise.all([browser.close(), exited]);
  }
}
