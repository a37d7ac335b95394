/** Hands an address to the user's browser, or a folder to the file manager. No shell reads either. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { UserError } from '../model/errors.js';

const inWindows = (program: string): string => path.join(process.env['SystemRoot'] ?? 'C:\\Windows', program);

async function start(program: string, ...args: string[]): Promise<void> {
  const child = spawn(program, args, { stdio: 'ignore', detached: true });
  child.unref();
  await once(child, 'spawn').catch(() => {
    throw new UserError(`${program} could not be started.`);
  });
}

export function openBrowser(address: string): Promise<void> {
  if (process.platform === 'win32')
    return start(inWindows('System32\\rundll32.exe'), 'url.dll,FileProtocolHandler', address);
  return start(process.platform === 'darwin' ? '/usr/bin/open' : 'xdg-open', address);
}

/** `folder` is the absolute path of a folder. On a Mac that may be an application, which is shown and not run. */
export function openFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return start(inWindows('explorer.exe'), folder);
  return process.platform === 'darwin' ? start('/usr/bin/open', '-R', folder) : start('xdg-open', folder);
}
