/** Talks to the console's server. Addresses are relative, and so carry the secret that is in the page's own. */
import {
  type CallName,
  CONSOLE_LIMITS,
  type Problem,
  type Progress,
  type ReplyLine,
  type RequestOf,
  type ResultOf,
} from '../api.js';

export interface Following {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Names the call for `stop`. */
  readonly ticket?: string;
}

export class CallError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

const UNREACHABLE = 'The console does not answer. If it has ended, start fmsql again.';

export function problemOf(error: unknown): Problem {
  return error instanceof CallError
    ? error.problem
    : { message: error instanceof Error ? error.message : 'It failed.' };
}

async function post(address: string, init: RequestInit): Promise<Response> {
  const response = await fetch(address, { method: 'POST', ...init }).catch(() => {
    throw new CallError({ message: UNREACHABLE });
  });
  if (!response.ok) throw new CallError({ message: await response.text() });
  return response;
}

export async function call<Name extends CallName>(
  name: Name,
  request: RequestOf<Name>,
  { signal, onProgress, ticket }: Following = {},
): Promise<ResultOf<Name>> {
  const body = new Blob([JSON.stringify(request)], { type: 'application/json' });
  if (body.size > CONSOLE_LIMITS.requestBytes)
    throw new CallError({ message: 'That is too long for the console. Run it with `fmsql query`.' });
  const response = await post(`api/${name}${ticket ? `?ticket=${ticket}` : ''}`, { body, signal });
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let last: ReplyLine | undefined;
  for (let rest = '', piece; !(piece = await reader.read()).done;) {
    const lines = piece.value.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    for (const line of lines) if ('progress' in (last = JSON.parse(line) as ReplyLine)) onProgress?.(last.progress);
  }
  if (last && 'result' in last) return last.result as ResultOf<Name>;
  throw new CallError(last && 'problem' in last ? last.problem : { message: UNREACHABLE });
}

/** Asks for a call to end. Its own reply tells whether that came in time, or that the console does not answer. */
export function stop(ticket: string): void {
  post(`stop?ticket=${ticket}`, {}).catch(() => undefined);
}

/** Gives the id by which an import names the file. */
export async function upload(file: File, { signal }: Following): Promise<string> {
  if (file.size > CONSOLE_LIMITS.uploadBytes)
    throw new CallError({ message: 'The console takes files of up to 2 GiB. Import this one with `fmsql import`.' });
  return (await post(`upload?${new URLSearchParams({ name: file.name })}`, { body: file, signal })).text();
}

export function download(id: string): void {
  Object.assign(document.createElement('a'), { href: `download?${new URLSearchParams({ id })}`, download: '' }).click();
}

/** Keeps the console running for as long as this page is open, and tells when it has ended. */
export function stayPresent(onEnded: () => void): void {
  const address = new URL('presence', location.href);
  address.protocol = 'ws:';
  new WebSocket(address).addEventListener('close', () => {
    // A browser may drop the socket by itself, as when it brings back a page from its history.
    call('surroundings', {}).then(() => setTimeout(() => stayPresent(onEnded), 1000), onEnded);
  });
}
