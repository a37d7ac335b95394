/** Keeps out whatever is not the console's own page. Any site in the same browser can send requests to loopback. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export const newSecret = (): string => randomBytes(24).toString('hex');

export function isSameSecret(given: string, secret: string): boolean {
  const [one, other] = [Buffer.from(given), Buffer.from(secret)];
  return one.length === other.length && timingSafeEqual(one, other);
}

/** Another Host is a site that has pointed its name at loopback. Another Origin is another site's script or form. */
export function isFromOwnPage({ headers: { host, origin }, socket }: IncomingMessage): boolean {
  const port = socket.localPort === 80 ? '' : `:${socket.localPort}`;
  const isOwnHost = host === `127.0.0.1${port}` || host === `localhost${port}`;
  return isOwnHost && (origin === undefined || origin === `http://${host}`);
}

const NOTHING_ALLOWED = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** For every response. What is not the page itself can run nothing, even if a browser is led to show it. */
export const GUARD_HEADERS = {
  'Content-Security-Policy': `${NOTHING_ALLOWED}; sandbox`,
  'Cache-Control': 'no-store',
  // The secret is in the path, and must reach no other site.
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
} as const;

/** The nonce admits the style sheet that the SQL editor makes. Trusted types leave no way to turn text into markup. */
export function pagePolicy(host: string, nonce: string): string {
  const sources = [
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    `connect-src 'self' ws://${host}`,
  ];
  return [NOTHING_ALLOWED, ...sources, "require-trusted-types-for 'script'", "trusted-types 'none'"].join('; ');
}
