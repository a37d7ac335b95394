import os from 'node:os';
import path from 'node:path';

/** Where fmsql remembers something for this user, such as the shell's history. The folder may not exist yet. */
export function stateFile(name: string): string {
  return path.join(process.env.XDG_STATE_HOME || path.join(os.homedir(), '.local/state'), 'fmsql', name);
}
