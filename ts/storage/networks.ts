/** Whether a file lies on a network drive, and whether the machines that share it see one another's locks. */
import fs from 'node:fs';
import { addon } from './addon.js';

export interface NetworkDrive {
  readonly sharesLocks: boolean;
}

/** FUSE serves local disks too, so these are known by name. None passes locks on, as far as fmsql relies on it. */
const REMOTE_FUSE = /sshfs|rclone|gvfs|kio-fuse|davfs|s3fs|gcsfuse|blobfuse|goofys|juicefs|gluster|ceph|smb|ftp|\bnfs/;
const LOCAL_LOCKS = /(^|,)(nolock|nobrl|local_lock=(all|posix))(,|$)/;

const unescaped = (field: string): string =>
  field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));

/** For a file that may be on a network. `mounts` is /proc/self/mounts, whose last mount of a folder is on top. */
export function driveAmong(mounts: string, file: string): NetworkDrive | undefined {
  const [source = '', , type = '', options = ''] =
    mounts
      .split('\n')
      .map((line) => line.split(' ').map(unescaped))
      .filter(([, folder]) => folder !== undefined && file.startsWith(folder.replace(/\/?$/, '/')))
      .sort((one, other) => one[1]!.length - other[1]!.length)
      .at(-1) ?? [];
  // A folder that is shared with a virtual machine, whose containers share memory as they would on a local disk.
  if (type === 'virtiofs') return undefined;
  if (!type.startsWith('fuse')) return { sharesLocks: type !== '' && !LOCAL_LOCKS.test(options) };
  return REMOTE_FUSE.test(type) || /^(https?|s?ftp):/.test(source) ? { sharesLocks: false } : undefined;
}

/** `file` has no symbolic link in its path. */
export function networkDriveOf(file: string): NetworkDrive | undefined {
  if (!addon.files.mayBeOnNetwork(file)) return undefined;
  // Windows always sends locks to the server. macOS does not say whether a mount does.
  if (process.platform !== 'linux') return { sharesLocks: process.platform === 'win32' };
  return driveAmong(fs.existsSync('/proc/self/mounts') ? fs.readFileSync('/proc/self/mounts', 'utf8') : '', file);
}
