/** The page's state lives in its address, as `#/PAGE?file=…&…`, so that reloading, going back and new tabs all work. */
import { useLayoutEffect, useState } from 'preact/hooks';

export type Parameters = Readonly<Record<string, string | undefined>>;

export interface Route {
  readonly page: string;
  readonly parameters: Parameters;
}

function parse(hash: string): Route {
  const [, page = '', query] = /^#\/([\w-]*)(.*)$/.exec(hash) ?? [];
  return { page, parameters: Object.fromEntries(new URLSearchParams(query)) };
}

let current = parse(location.hash);
let pendingWrite: number | undefined;
const listeners = new Set<(route: Route) => void>();

function announce(route: Route): void {
  clearTimeout(pendingWrite);
  current = route;
  for (const listener of listeners) listener(route);
}

addEventListener('hashchange', () => announce(parse(location.hash)));

/** The address of a page of the same database, unless the parameters name another. */
export function linkTo(page: string, parameters: Parameters = {}): string {
  const given = Object.entries({ file: current.parameters['file'], ...parameters });
  const query = String(new URLSearchParams(given.filter((entry): entry is [string, string] => !!entry[1])));
  return `#/${page}${query && `?${query}`}`;
}

export function goTo(page: string, parameters?: Parameters): void {
  location.hash = linkTo(page, parameters);
}

/** Changes the present address, with no new step in the history. */
export function amend(changes: Parameters, page = current.page): void {
  const hash = linkTo(page, { ...current.parameters, ...changes });
  const before = location.hash;
  announce(parse(hash));
  const write = (): void => {
    try {
      if (location.hash === before) history.replaceState(null, '', hash);
    } catch {
      // Safari allows only so many changes in ten seconds, which fast typing can pass.
      pendingWrite = window.setTimeout(write, 1000);
    }
  };
  write();
}

export function useRoute(): Route {
  const [, setRoute] = useState(current);
  useLayoutEffect(() => {
    listeners.add(setRoute);
    return () => void listeners.delete(setRoute);
  }, []);
  return current;
}

/** A parameter that holds JSON. An address that was cut short gives `otherwise`. */
export function readJson<Value>(text: string | undefined, otherwise: Value): Value {
  try {
    return text === undefined ? otherwise : (JSON.parse(text) as Value);
  } catch {
    return otherwise;
  }
}
