import { spawn } from 'node:child_process';
import { once } from 'node:events';
import readline from 'node:readline';
import { FMSQL } from './cli.js';

/** `fmsql open`, running in a workspace whose folder is also its home. */
export class TestConsole {
  static async start(space, args = [], { opensBrowser = false } = {}) {
    const started = new TestConsole();
    const options = {
      cwd: space.folder,
      env: { ...space.env, HOME: space.folder },
      stdio: ['ignore', 'pipe', 'ignore'],
    };
    started.process = spawn(
      process.execPath,
      [FMSQL, 'open', ...(opensBrowser ? [] : ['--no-browser']), ...args],
      options,
    );
    started.exited = once(started.process, 'exit');
    [started.address] = await once(readline.createInterface(started.process.stdout), 'line');
    return started;
  }

  /** The address of one of the page's own pages. */
  link(page, parameters) {
    return `${this.address}#/${page}?${new URLSearchParams(parameters)}`;
  }

  /** Gives the lines of the reply. */
  async replyTo(name, request, signal) {
    const init = {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(request),
      signal,
    };
    const text = await (await fetch(`${this.address}api/${name}`, init)).text();
    return text.trim().split('\n').map(JSON.parse);
  }

  async call(name, request = {}) {
    const { result, problem } = (await this.replyTo(name, request)).at(-1);
    if (problem) throw Object.assign(new Error(problem.message), problem);
    return result;
  }

  async stop() {
    this.process.kill();
    await this.exited;
  }
}
