/** The certificate that the host shows: one that it was given, or one that it makes and keeps. */
import { createPrivateKey, generateKeyPairSync, randomBytes, X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import tls from 'node:tls';
import { restrictToOwner } from '../../storage/permissions.js';
import { stateFolder } from './folder.js';

export interface CertificateFiles {
  readonly certificate: string;
  readonly key: string;
}

export interface Identity {
  readonly context: tls.SecureContext;
  readonly fingerprint: string;
  readonly files: CertificateFiles;
}

const DAY_MS = 86_400_000;
const VALID_DAYS = 3650;
const NAME_KINDS = { dns: 2, address: 7 };

async function selfSigned(): Promise<CertificateFiles> {
  const { pki, md } = (await import('node-forge')).default;
  const { publicKey, privateKey } = generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
  const altNames = [...new Set([os.hostname(), 'localhost', '127.0.0.1', '::1'])].map((name) =>
    net.isIP(name) ? { type: NAME_KINDS.address, ip: name } : { type: NAME_KINDS.dns, value: name },
  );
  const subject = [{ name: 'commonName', value: 'fmsql host' }];
  const certificate = pki.createCertificate();
  certificate.publicKey = pki.publicKeyFromPem(publicKey);
  certificate.serialNumber = `01${randomBytes(15).toString('hex')}`;
  // A client's clock may be behind.
  certificate.validity.notBefore = new Date(Date.now() - DAY_MS);
  certificate.validity.notAfter = new Date(Date.now() + VALID_DAYS * DAY_MS);
  certificate.setSubject(subject);
  certificate.setIssuer(subject);
  certificate.setExtensions([
    { name: 'basicConstraints', cA: false },
    { name: 'extKeyUsage', serverAuth: true },
    { name: 'subjectAltName', altNames },
  ]);
  certificate.sign(pki.privateKeyFromPem(privateKey), md.sha256.create());
  return { certificate: pki.certificateToPem(certificate), key: privateKey };
}

/** Made on the first start, and the same from then on, since clients hold its fingerprint. */
export async function ownCertificate(folder: string): Promise<CertificateFiles> {
  const [certificate, key] = ['certificate.pem', 'key.pem'].map((name) => path.join(stateFolder(folder), name));
  const files = { certificate: certificate!, key: key! };
  if (fs.existsSync(files.certificate)) {
    // On Windows a private folder does not hide a key that was made with other permissions.
    restrictToOwner(files.key);
    return files;
  }
  const texts = await selfSigned();
  const draft = `${files.certificate}.tmp`;
  fs.writeFileSync(files.key, texts.key, { mode: 0o600, flush: true });
  restrictToOwner(files.key);
  fs.writeFileSync(draft, texts.certificate, { flush: true });
  fs.renameSync(draft, files.certificate);
  return files;
}

export function loadIdentity(files: CertificateFiles): Identity {
  const [cert, key] = [fs.readFileSync(files.certificate), fs.readFileSync(files.key)];
  try {
    const context = tls.createSecureContext({ cert, key, minVersion: 'TLSv1.2' });
    const leaf = new X509Certificate(cert);
    if (!leaf.checkPrivateKey(createPrivateKey(key))) throw new Error('the key is not that of the certificate');
    return { context, fingerprint: leaf.fingerprint256, files };
  } catch (error) {
    const needed = 'a PEM certificate and its PEM key with no passphrase';
    throw new Error(`${files.certificate} and ${files.key} must be ${needed} (${(error as Error).message}).`, {
      cause: error,
    });
  }
}
