/** A Debian 13 root with Wine 10 in it. Debian 12's Wine 8 has no working ODBC driver manager. */
import { execFileSync, spawnSync } from 'node:child_process';
import path from 'node:path';
import { run } from '../../scripts/commands.js';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { cached } from '../../scripts/package/cache.js';
import { scratchFolder } from './scratch.js';

const SUITE = 'trixie';
const PACKAGES = ['wine', 'wine64', 'fonts-wine', 'xvfb'];

/** Some kernels have no IA32 emulation. The probe is a 32-bit program that only exits. */
export function kernelRuns32BitPrograms() {
  const probe = path.join(scratchFolder(), 'probe');
  const input = '.globl _start\n_start: movl $1, %eax\nxorl %ebx, %ebx\nint $0x80\n';
  execFileSync('gcc', ['-m32', '-nostdlib', '-static', '-x', 'assembler', '-', '-o', probe], { input });
  return spawnSync(probe).status === 0;
}

/** The Debian mirror that this machine's apt uses. */
function mirror() {
  const filter = ['Origin: Debian', 'Label: Debian', 'Identifier: Packages'];
  const list = () => execFileSync('apt-get', ['indextargets', '--format=$(REPO_URI)', ...filter], { encoding: 'utf8' });
  if (list() === '') run('apt-get', ['-qq', 'update']);
  const [first] = list().split('\n');
  if (!first) throw new Error('apt has no Debian mirror to take Wine 10 from');
  return first;
}

export function wineRoot() {
  const has32Bits = kernelRuns32BitPrograms();
  const packages = has32Bits ? [...PACKAGES, 'wine32:i386'] : PACKAGES;
  return cached('wine', [SUITE, ...packages], (root) => {
    ensurePackages('wine');
    console.error(`Fetching Wine into a Debian ${SUITE} root (a few minutes, once)`);
    const quiet = { stdio: ['ignore', 'ignore', 'inherit'] };
    // In a mount namespace of their own, so that no mount outlives them.
    run('unshare', ['--mount', 'debootstrap', '--variant=minbase', SUITE, root, mirror()], quiet);
    if (has32Bits) {
      run('chroot', [root, 'dpkg', '--add-architecture', 'i386']);
      run('chroot', [root, 'apt-get', '-qq', 'update']);
    }
    const install = [
      'apt-get',
      '-qq',
      '-o',
      'Dpkg::Options::=--force-unsafe-io',
      '-o',
      'Dpkg::Use-Pty=0',
      '--no-install-recommends',
      'install',
    ];
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    run('unshare', ['--mount', 'chroot', root, ...install, ...packages], { ...quiet, env });
    run('chroot', [root, 'apt-get', 'clean']);
  });
}
