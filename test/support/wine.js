/** A new Windows, as Wine plays it, with a display. All of its mounts and processes end with `stop`, or with us. */
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { scratchFolder } from './scratch.js';
import { wineRoot } from './wine-root.js';

/** The first process of the namespaces. It prints the display's number, and ends when its input does. */
const KEEPER = `
  mount -t proc proc "$1/proc" && mount --rbind /dev "$1/dev" && mount --bind "$2" "$1/tmp" || exit
  chroot "$1" Xvfb -displayfd 1 -screen 0 1600x1200x24 -nolisten tcp 2>/dev/null &
  read -r _`;

/** `wine` is the 32-bit loader where there is one, and would start the 32-bit `reg`. This one starts both kinds. */
const LOADER = '/usr/lib/wine/wine64';
const LIMIT_MS = 300_000;

export class Wine {
  #runs = 0;

  async start() {
    this.folder = scratchFolder();
    this.root = wineRoot();
    fs.chmodSync(this.folder, 0o1777);
    const namespaces = ['--mount', '--pid', '--fork', '--kill-child'];
    this.keeper = spawn('unshare', [...namespaces, 'bash', '-c', KEEPER, 'keeper', this.root, this.folder], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    const [display] = await Promise.race([once(this.keeper.stdout, 'data'), once(this.keeper, 'exit')]);
    assert.equal(this.keeper.exitCode, null, 'Wine needs the right to make namespaces and to mount');
    this.env = {
      PATH: '/usr/bin:/bin:/usr/sbin:/sbin',
      HOME: '/tmp',
      LANG: 'C.UTF-8',
      DISPLAY: `:${parseInt(display)}`,
      WINEPREFIX: '/tmp/prefix',
      WINEDEBUG: '-all',
      // Wine would offer to download the first two, and the third would show a crash's dialog for ever.
      WINEDLLOVERRIDES: 'mscoree,mshtml,winedbg.exe,winemenubuilder.exe=',
    };
    fs.mkdirSync(path.join(this.folder, 'prefix'));
    spawnSync('nsenter', this.entering('wineserver', '--persistent'), { env: this.env, stdio: 'ignore' });
    await this.run('wineboot', '--init');
    return this;
  }

  async stop() {
    if (this.keeper?.exitCode !== null) return;
    this.keeper.stdin.end();
    await once(this.keeper, 'exit');
  }

  entering(...command) {
    const spaces = `/proc/${this.keeper.pid}/ns`;
    return [`--mount=${spaces}/mnt`, `--pid=${spaces}/pid_for_children`, 'chroot', this.root, ...command];
  }

  /** Where a path on drive C: lies on this machine. */
  path(windowsPath) {
    return path.join(this.folder, 'prefix/drive_c', windowsPath.slice(3).replaceAll('\\', '/'));
  }

  /** Makes `\\\\server\\share` lead to a folder of drive C:. */
  share(server, share, folder) {
    const link = path.join(this.folder, 'prefix/dosdevices/unc', server, share);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.relative(path.dirname(link), this.path(folder)), link);
  }

  /** Makes a folder of drive C: take no change, even from root. */
  seal(folder) {
    const inside = path.join('/tmp', path.relative(this.folder, this.path(folder)));
    const { status, stderr } = spawnSync('nsenter', this.entering('mount', '--bind', '-o', 'ro', inside, inside));
    assert.equal(status, 0, `${stderr}`);
  }

  /** Starts a program. Its streams are files, since Node for Windows cannot use a Unix pipe. */
  launch(command, input = '', env = this.env) {
    const file = path.join(this.folder, `run-${++this.#runs}`);
    fs.writeFileSync(`${file}.in`, input);
    const streams = [fs.openSync(`${file}.in`, 'r'), fs.openSync(`${file}.out`, 'a')];
    const options = { env, stdio: [...streams, streams[1]], timeout: LIMIT_MS, killSignal: 'SIGKILL' };
    const child = spawn('nsenter', this.entering(LOADER, ...command), options);
    streams.forEach((descriptor) => fs.closeSync(descriptor));
    const output = () => fs.readFileSync(`${file}.out`, 'utf8').replaceAll('\r\n', '\n');
    return { output, ended: once(child, 'exit').then(([status]) => ({ status, output: output() })) };
  }

  attempt(...command) {
    return this.launch(command).ended;
  }

  /** Gives the output of a program that must succeed. */
  async run(...command) {
    const { status, output } = await this.attempt(...command);
    assert.equal(status, 0, `${command.join(' ')} gave ${status}\n${output}`);
    return output;
  }

  /** The values of every key under these, by the key's path in lower case. */
  async registry(...keys) {
    const found = {};
    for (const key of keys) {
      if ((await this.attempt('reg', 'export', key, 'C:\\export.reg', '/y')).status !== 0) continue;
      const text = fs.readFileSync(this.path('C:\\export.reg'), 'utf16le').replaceAll('\\\r\n  ', '');
      for (const [, name, body] of text.matchAll(/^\[(.*)\]\r\n((?:.+\r\n)*)/gm)) {
        const values = [...body.matchAll(/^(".*?"|@)=(.*)/gm)].map(([, value, data]) => [
          // Names ignore case, and Wine's installer writes this one in lower case.
          value === '@' ? value : JSON.parse(value).replace(/^driver$/, 'Driver'),
          data.startsWith('"') ? JSON.parse(data) : data,
        ]);
        found[name.toLowerCase()] = Object.fromEntries(values);
      }
    }
    return found;
  }
}
