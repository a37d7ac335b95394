import assert from 'node:assert/strict';
import fs from 'node:fs';
import { ENDLESS, TestHost, useHost } from '../support/host.js';
import { STAFF } from '../support/sql.js';

const EACH = 'for text in args: attempt(lambda: user_of(text))';
const UNTRUSTED = /^08001 .*is not trusted/;

describe("a host's own certificate", () => {
  const host = useHost(STAFF);
  const attempts = (...keywords) =>
    host.python(
      EACH,
      keywords.map((more) => host.connectionString(`SSL=Yes;${more}`)),
    );

  it('is not trusted by default, or by another fingerprint, and the password is never sent', async () => {
    const other = `ServerFingerprint=${'ab'.repeat(32)}`;
    const lines = attempts('', other, `${other};CertificateFailureType=None`);
    for (const line of lines) assert.match(line, UNTRUSTED);
    assert.ok(lines[0].includes(host.fingerprint));
    await host.connect('reader');
    assert.equal((await host.logged('login')).account, 'reader');
  });

  it('is trusted by its fingerprint, by a copy, or on request', () => {
    fs.copyFileSync(host.certificate, host.path('host.pem'));
    const lines = attempts(
      `ServerFingerprint=${host.fingerprint}`,
      `ServerFingerprint=${'ab'.repeat(32)},${host.fingerprint.replaceAll(':', '').toLowerCase()}`,
      'ServerCertificate=host.pem',
      'CertificateFailureType=None',
      'CertificateFailureType=Warning',
    );
    assert.deepEqual(lines, Array(5).fill('admin'));
  });

  it('explains a wrong keyword', () => {
    const lines = attempts('ServerFingerprint=12', 'ServerCertificate=none.pem', 'CertificateFailureType=Maybe');
    assert.match(lines.join('\n'), /SHA-256 fingerprint.*\n.*none.pem cannot be read.*\n.*Error, Warning or None/);
  });

  it('carries large values, many rows and a cancel', () => {
    const script = `
import os, threading
cursor = pyodbc.connect(args[0], autocommit=True).cursor()
cursor.execute("CREATE TABLE files (content BLOB)")
content = os.urandom(5_000_000)
cursor.execute("INSERT INTO files VALUES (?)", content)
print(cursor.execute("SELECT content FROM files").fetchval() == content)
print(len(cursor.execute("SELECT a.name FROM staff a, staff b, staff c, staff d, staff e, staff f").fetchall()))
threading.Timer(0.5, cursor.cancel).start()
attempt(lambda: cursor.execute("${ENDLESS} MAX(i) FROM n"))`;
    const lines = host.python(script, [host.connectionString(`SSL=Yes;ServerFingerprint=${host.fingerprint}`)]);
    assert.deepEqual(
      lines.map((line) => line.slice(0, 5)),
      ['True', String(5 ** 6), 'HY008'],
    );
  });
});

describe('a certificate from an authority', () => {
  const host = new TestHost();
  after(() => host.stop());

  function issue(name, ...more) {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
    host.run('openssl', ['req', '-x509', ...key, '-subj', `/CN=${name}`, '-out', `${name}.pem`, ...more]);
  }
  const issueFor = (names) => issue('host', '-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', `subjectAltName=${names}`);
  const attempts = (...pairs) =>
    host.python(
      EACH,
      pairs.map(([server, more]) => host.connectionString(`SSL=Yes;${more}`, server)),
    );

  it('must come from the named authority and bear the name, and can be renewed', async () => {
    issue('ca');
    issue('stranger');
    issueFor('DNS:localhost');
    await host.addDatabase('shop');
    assert.match(host.refusal('serve', host.data, '--port=0', '--certificate=host.pem', '--key=ca.key'), /PEM key/);
    await host.start(['--certificate=host.pem', '--key=host.key']);
    const byAddress = ['127.0.0.1', 'ServerCertificate=ca.pem'];
    const [good, ...bad] = attempts(['localhost', 'ServerCertificate=ca.pem'], byAddress, [
      'localhost',
      'ServerCertificate=stranger.pem',
    ]);
    assert.equal(good, 'admin');
    for (const line of bad) assert.match(line, UNTRUSTED);

    issueFor('IP:127.0.0.1');
    host.process.kill('SIGHUP');
    await host.logged('certificate reloaded');
    assert.deepEqual(attempts(byAddress), ['admin']);
  });
});
