/** The hosts that the console runs, one for a folder. They end with it. */
import os from 'node:os';
import { UserError } from '../model/errors.js';
import type { Host } from '../server/host/host.js';
import type { OwnHost } from './api.js';

export class OwnHosts {
  private readonly running = new Map<string, { readonly host: Host; readonly facts: OwnHost }>();

  of(folder: string): OwnHost | undefined {
    return this.running.get(folder)?.facts;
  }

  async start(folder: string, port: number, isOpenToOthers: boolean): Promise<void> {
    if (!Number.isInteger(port) || port < 0 || port > 65535) throw new UserError('The port must be from 1 to 65535.');
    const { Host } = await import('../server/host/host.js');
    const { DEFAULT_LIMITS } = await import('../server/host/limits.js');
    const host = new Host({
      ...{ folder, port, addresses: isOpenToOthers ? ['0.0.0.0'] : [] },
      ...{ filtersDatabases: false, limits: DEFAULT_LIMITS, slowQueryMs: Infinity, log: () => {} },
    });
    try {
      const listening = await host.start();
      const server = isOpenToOthers ? os.hostname() : 'localhost';
      const facts = { server, port: listening.port, isOpenToOthers, fingerprint: listening.fingerprint };
      this.running.set(folder, { host, facts });
    } catch (error) {
      await host.stop();
      throw error;
    }
  }

  async stop(folder: string): Promise<void> {
    const { host } = this.running.get(folder) ?? {};
    this.running.delete(folder);
    await host?.stop();
  }

  async stopAll(): Promise<void> {
    await Promise.all([...this.running.keys()].map((folder) => this.stop(folder)));
  }
}
