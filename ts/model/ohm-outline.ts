/** What Ohm matched, as plain data. It knows only positions, so it serves any text with the same symbols. */
import type { Grammar, MatchResult } from 'ohm-js';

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
const ABSENT: Node = { rule: '_iter', start: NaN, end: NaN, children: NO_CHILDREN };

/** A rule with one child and no action is left out, and the child stands for it. */
export function outlineOf(match: MatchResult, actions: Readonly<Record<string, unknown>>): Node {
  function copy({ ctorName: rule, matchLength, children, childOffsets }: Matched, start: number, base: number): Node {
    const end = start + matchLength;
    if (!children?.length) return rule === '_iter' ? ABSENT : { rule, start, end, children: NO_CHILDREN };
    const from = rule === '_iter' ? base : start;
    if (children.length === 1 && rule !== '_iter' && !actions[rule])
      return copy(children[0]!, from + childOffsets[0]!, from);
    return { rule, start, end, children: children.map((child, at) => copy(child, from + childOffsets[at]!, from)) };
  }
  return copy((match as unknown as { _cst: Matched })._cst, 0, 0);
}

/** A grammar as `makeRecipe` takes it, without the places of its rules, which take as long to load as the rules do. */
export function recipeOf(grammar: Grammar): unknown {
  const recipe = (grammar as unknown as { toRecipe(): string }).toRecipe();
  return JSON.parse(recipe, (key, value: unknown) => (key === 'sourceInterval' ? undefined : value));
}
