/** Hooks that follow calls to the server: those that load what a page shows, and those that the user sets off. */
import { useEffect, useRef, useState } from 'preact/hooks';
import type { CallName, Problem, Progress, RequestOf, ResultOf } from '../api.js';
import { call, type Following, problemOf, stop } from './server.js';

export interface Status {
  readonly isBusy: boolean;
  readonly progress?: Progress;
  readonly problem?: Problem;
}

export interface Loaded<Value> extends Status {
  /** The answer to the present request. It stays while that is loaded again. */
  readonly value?: Value;
  /** The last answer to any request, for a view that should not flicker. */
  readonly latest?: Value;
  readonly reload: () => void;
}

/** Calls whenever the request changes, and cancels the call before. With no request, it calls nothing. */
export function useCall<Name extends CallName>(
  name: Name,
  request: RequestOf<Name> | undefined,
): Loaded<ResultOf<Name>> {
  const key = JSON.stringify(request);
  const [round, setRound] = useState(0);
  const [state, setState] = useState<Omit<Loaded<ResultOf<Name>>, 'reload'> & { key?: string }>({ isBusy: false });
  useEffect(() => {
    if (request === undefined) return;
    const stopper = new AbortController();
    const update = (changes: Partial<typeof state>): void => {
      if (!stopper.signal.aborted)
        setState((old) => ({ ...(old.key === key ? old : { latest: old.latest }), key, isBusy: true, ...changes }));
    };
    update({ progress: undefined });
    call(name, request, { signal: stopper.signal, onProgress: (progress) => update({ progress }) }).then(
      (value) => update({ isBusy: false, value, latest: value, problem: undefined }),
      (error) => update({ isBusy: false, value: undefined, problem: problemOf(error) }),
    );
    return () => stopper.abort();
  }, [name, key, round]);
  const current = state.key === key ? state : { isBusy: request !== undefined, latest: state.latest };
  return { ...current, reload: () => setRound((old) => old + 1) };
}

export interface Action extends Status {
  /** Cancels the work before it. A failure becomes `problem`. */
  readonly run: (work: (following: Following) => Promise<unknown>) => void;
  readonly cancel: () => void;
}

/** Work that is still running when its component goes is cancelled. */
export function useAction(): Action {
  const [status, setStatus] = useState<Status>({ isBusy: false });
  const running = useRef<AbortController | undefined>(undefined);
  useEffect(() => () => running.current?.abort(), []);
  return {
    ...status,
    run(work) {
      running.current?.abort();
      const { signal } = (running.current = new AbortController());
      const update = (next: Status): void => void (signal.aborted || setStatus(next));
      update({ isBusy: true });
      work({ signal, onProgress: (progress) => update({ isBusy: true, progress }) }).then(
        () => update({ isBusy: false }),
        (error) => update({ isBusy: false, problem: problemOf(error) }),
      );
    },
    cancel() {
      running.current?.abort();
      setStatus({ isBusy: false });
    },
  };
}

/** An action that changes a database. It stays busy after `cancel`, until it is known whether that came in time. */
export function useChange(): Action & { readonly forgetProblem: () => void } {
  const action = useAction();
  const ticket = useRef('');
  return {
    ...action,
    run: (work) => action.run((following) => work({ ...following, ticket: (ticket.current = crypto.randomUUID()) })),
    cancel: () => stop(ticket.current),
    forgetProblem: () => void (action.problem && action.cancel()),
  };
}

/** The value as it was once it had stopped changing. */
export function useSettled<Value>(value: Value, delayMs: number): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [JSON.stringify(value)]);
  return settled;
}
