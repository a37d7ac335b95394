/** Whether a host is the one that the client meant. It is settled before the password is sent. */
import { X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import type { TLSSocket } from 'node:tls';
import { SqlError, type Warning } from '../../model/errors.js';
import type { Keywords } from '../../model/keywords.js';

export interface Trust {
  /** Authorities to trust instead of the usual ones, as PEM. */
  readonly authorities?: string;
  /** SHA-256 digests. A certificate that has one is trusted whatever its names, dates and issuer. */
  readonly fingerprints: readonly string[];
  readonly trustsAuthorities: boolean;
  readonly onFailure: 'none' | 'warning' | 'error';
}

const digits = (fingerprint: string): string => fingerprint.replace(/^\s*sha-?256[:=]|[:\s]/gi, '').toLowerCase();

function readCertificates(file: string): X509Certificate[] {
  try {
    const bytes = fs.readFileSync(file);
    const blocks = bytes.toString('latin1').match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
    return (blocks ?? [bytes]).map((block) => new X509Certificate(block));
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw new SqlError(
      'badKeyword',
      `ServerCertificate ${file} ${syscall ? `cannot be read (${code})` : 'holds no certificate'}.`,
    );
  }
}

export function readTrust(keywords: Keywords): Trust {
  const onFailure = keywords.text('CertificateFailureType')?.trim().toLowerCase() ?? 'error';
  if (onFailure !== 'none' && onFailure !== 'warning' && onFailure !== 'error')
    throw keywords.refuse('CertificateFailureType', 'Error, Warning or None');
  const pinned = keywords.text('ServerFingerprint')?.split(',').map(digits) ?? [];
  if (!pinned.every((fingerprint) => /^[0-9a-f]{64}$/.test(fingerprint)))
    throw keywords.refuse('ServerFingerprint', 'a SHA-256 fingerprint, as `fmsql serve` prints it');
  const file = keywords.path('ServerCertificate');
  const certificates = file === undefined ? [] : readCertificates(file);
  return {
    authorities: file && certificates.join('\n'),
    fingerprints: [...pinned, ...certificates.map(({ fingerprint256 }) => digits(fingerprint256))],
    trustsAuthorities: file !== undefined || pinned.length === 0,
    // Whoever names a certificate wants it checked, whatever an older DSN says.
    onFailure: file !== undefined || pinned.length > 0 ? 'error' : onFailure,
  };
}

/** Throws if the connection must not go on. */
export function checkTrust(socket: TLSSocket, host: string, trust: Trust): Warning[] {
  const fingerprint = socket.getPeerX509Certificate()?.fingerprint256 ?? 'none';
  if (trust.fingerprints.includes(digits(fingerprint)) || (trust.trustsAuthorities && socket.authorized)) return [];
  if (trust.onFailure === 'none') return [];
  const reason = trust.trustsAuthorities ? String(socket.authorizationError) : 'it is not the one in ServerFingerprint';
  const error = new SqlError(
    'hostUntrusted',
    `The certificate of ${host} is not trusted (${reason}). Its fingerprint is ${fingerprint}. ` +
      'If `fmsql serve` printed the same, give it as ServerFingerprint, or name a copy with ServerCertificate.',
  );
  if (trust.onFailure === 'error') throw error;
  return [{ state: '01000', code: error.code, message: error.message }];
}
