/** Reads requests' bodies within their limits, and words refusals and downloads. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { CONSOLE_LIMITS } from '../api.js';

/** A request that gets an HTTP error, with the message as plain text. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function sendText(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(text);
}

/** Node reads no more of a body than its Content-Length, so a long one is refused before any of it is read. */
export function checkLength({ headers }: IncomingMessage, most: number, what: string): void {
  if (headers['content-length'] === undefined) throw new Refusal(411, 'The request must state its length.');
  if (Number(headers['content-length']) > most)
    throw new Refusal(413, `${what} may have at most ${(most / 2 ** 20).toLocaleString('en')} MiB.`);
}

export async function readObject(request: IncomingMessage): Promise<object> {
  if (request.headers['content-type'] !== 'application/json') throw new Refusal(415, 'The request must be JSON.');
  checkLength(request, CONSOLE_LIMITS.requestBytes, 'A request');
  const value: unknown = await json(request).catch(() => undefined);
  if (typeof value !== 'object' || value === null) throw new Refusal(400, 'The request must be a JSON object.');
  return value;
}

/** The headers that make a browser save a response, and never show it. */
export function attachment(name: string): Record<string, string> {
  const encoded = Buffer.from(name).toString('hex').replace(/../g, '%$&');
  return {
    'Content-Type': 'application/octet-stream',
    'Content-Disposition': `attachment; filename*=UTF-8''${encoded}`,
  };
}
