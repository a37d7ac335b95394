import readline from 'node:readline';
import { Writable } from 'node:stream';
import { UserError } from '../model/errors.js';

/** Reads a password from a prompt that hides it, or from the first line of standard input if that is no terminal. */
export async function readPassword(prompt = 'Password: '): Promise<string> {
  const terminal = process.stdin.isTTY === true;
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = readline.createInterface({ input: process.stdin, output: nowhere, terminal, historySize: 0 });
  if (terminal) process.stderr.write(prompt);
  try {
    for await (const line of lines) return line;
    throw new UserError('No password was given. Type it at the prompt, or send it to standard input.');
  } finally {
    lines.close();
    if (terminal) process.stderr.write('\n');
  }
}
