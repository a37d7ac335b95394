/** What Ohm matched, as plain data. It knows only positions among the symbols, so it serves any statement with those. */
import type { MatchResult } from 'ohm-js';

export interface Node {
  /** The grammar's rule, `_iter` for what `?`, `*` or `+` took, or `_terminal`. */
  readonly rule: string;
  readonly start: number;
  readonly end: number;
  readonly children: readonly Node[];
}

/** Ohm's own node. Its public wrappers take as long to make as the match does, so package.json pins its version. */
interface Matched {
  readonly ctorName: string;
  readonly matchLength: number;
  readonly children?: readonly Matched[];
  /** From the start of the nearest rule. */
  readonly childOffsets: readonly number[];
}

const NO_CHILDREN: readonly Node[] = [];

function copy({ ctorName, matchLength, children, childOffsets }: Matched, start: number, ruleStart: number): Node {
  const base = ctorName === '_iter' ? ruleStart : start;
  return {
    rule: ctorName,
    start,
    end: start + matchLength,
    children: children?.length ? children.map((child, at) => copy(child, base + childOffsets[at]!, base)) : NO_CHILDREN,
  };
}

export function outlineOf(match: MatchResult): Node {
  return copy((match as unknown as { _cst: Matched })._cst, 0, 0);
}
