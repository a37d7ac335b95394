/** The page's own files, as the build bundled them. */
import fs from 'node:fs';
import type { ServerResponse } from 'node:http';
import path from 'node:path';
import { newSecret, pagePolicy } from './guards.js';

const FOLDER = path.join(import.meta.dirname, '../page');

const TYPES = new Map([
  ['page.js', 'text/javascript; charset=utf-8'],
  ['page.css', 'text/css; charset=utf-8'],
  ['icon.svg', 'image/svg+xml'],
]);

export async function sendPage(response: ServerResponse, host: string): Promise<void> {
  const nonce = newSecret();
  const html = await fs.promises.readFile(path.join(FOLDER, 'index.html'), 'utf8');
  response
    .writeHead(200, { 'Content-Type': 'text/html; charset=utf-8', 'Content-Security-Policy': pagePolicy(host, nonce) })
    .end(html.replace('NONCE', nonce));
}

export const isAsset = (name: string): boolean => TYPES.has(name);

export async function sendAsset(response: ServerResponse, name: string): Promise<void> {
  const bytes = await fs.promises.readFile(path.join(FOLDER, name));
  response.writeHead(200, { 'Content-Type': TYPES.get(name) }).end(bytes);
}
