import fs from 'node:fs';

/**
 * The engine is nobody's child, so it is known by the file that it has open.
 * @param {string} file
 */
export function enginePeakMib(file) {
  for (const id of fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      if (!fs.readFileSync(`/proc/${id}/maps`, 'utf8').includes(`${file}-shm`)) continue;
      return Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${id}/status`, 'utf8'))?.[1]) / 1024;
    } catch {
      // It is another user's process, or has just ended.
    }
  }
  return 0;
}
