/** Binds the call of an aggregate, over a group or a window. */
import type { Call, Expression } from '../syntax/tree.js';
import { type AggregateEntry, AGGREGATES, FILEMAKER_AGGREGATES, type Gathering } from './aggregate-table.js';
import { checkCount } from './calls.js';
import { toText } from './casts.js';
import type { Scope } from './context.js';
import { bindCondition, bindValue } from './expressions.js';
import { withLongDigits } from './long-numbers.js';
import * as terms from './terms.js';
import { contains, INTEGER, type Term } from './terms.js';
import { expect, settle } from './types.js';
import { bindOrder, bindWindow, laidOut, windowScope } from './windows.js';

/** MIN and MAX with two arguments are not aggregates. */
export function isAggregate({ name, arguments: values }: Call): boolean {
  return Object.hasOwn(AGGREGATES, name) && !(values.length === 2 && (name === 'MIN' || name === 'MAX'));
}

function bindArgument(scope: Scope, { name, at }: Call, { takes }: AggregateEntry, argument: Expression): Term {
  if (takes === 'condition') return bindCondition(scope, argument);
  const value = bindValue(scope, argument);
  if (takes === 'number') return expect(scope, value, 'number', 'argumentType', at, name);
  const isBytes = value.type.kind === 'container' || (value.type.kind === 'bytes' && name !== 'MIN' && name !== 'MAX');
  if (takes !== 'anything' && isBytes) throw scope.error('argumentType', at, `${name} cannot take a container.`);
  return takes === 'printed' ? toText(settle(scope, value)) : settle(scope, value);
}

/** Gives the value to gather, and then the separator or the fraction. */
function bindArguments(scope: Scope, call: Call, entry: AggregateEntry): [Term, Term?] {
  const { name, at, order, arguments: given } = call;
  const optionOf = (argument: Expression, kind: 'text' | 'number'): Term =>
    expect(scope, bindValue(scope, argument), kind, 'argumentType', argument.at, name);
  if (!entry.form && given.length !== 1) throw scope.error('argumentCount', at, `${name} takes 1 argument.`);
  if (entry.form !== 'percentile') {
    checkCount(scope, call, 1, 2);
    return [bindArgument(scope, call, entry, given[0]!), given[1] && optionOf(given[1], 'text')];
  }
  if (order?.length !== 1 || given.length !== 1)
    throw scope.error('argumentCount', at, `Write it like ${name}(0.9) WITHIN GROUP (ORDER BY price).`);
  const fraction = optionOf(given[0]!, 'number');
  if (contains(fraction, ({ kind }) => kind === 'column') || terms.isRandom(fraction))
    throw scope.error('argumentType', given[0]!.at, `The fraction of ${name} must be the same for all rows.`);
  return [bindArgument(scope, call, entry, order[0]!.value), fraction];
}

/** Gives the scope of the arguments of an aggregate that gathers a group. */
function groupScope(scope: Scope, { name, at }: Call): Scope {
  const { block, clause } = scope.parts;
  if (!block && clause === 'WHERE')
    throw scope.error('aggregateInWhere', at, `${name} cannot stand in WHERE. Use HAVING.`);
  if (!block) throw scope.error('misplacedAggregate', at, `${name} cannot stand in ${clause}.`);
  block.aggregates++;
  return scope.with({ block: undefined, aliases: undefined, clause: 'another aggregate' });
}

function checkOwnRows(scope: Scope, { name, at }: Call, values: readonly Term[]): void {
  const { relations, parent } = scope.parts;
  const reads = (sources: Scope['parts']['relations']): boolean =>
    values.some((value) =>
      contains(value, (part) => part.kind === 'column' && sources.some(({ alias }) => alias === part.alias)),
    );
  for (let outer = reads(relations) ? undefined : parent; outer; outer = outer.parts.parent)
    if (reads(outer.parts.relations))
      throw scope.error(
        'misplacedAggregate',
        at,
        `${name} must read a column of its own query. Move it to the outer one.`,
      );
}

function checkClauses(scope: Scope, { name, at, star, distinct, order, over }: Call, entry: AggregateEntry): void {
  if (!Object.hasOwn(FILEMAKER_AGGREGATES, name)) scope.sqlText.extension(at, `the function ${name}`, 'noSuchFunction');
  if (star && (name !== 'COUNT' || distinct)) throw scope.error('syntax', at, 'Only COUNT(*) takes a *.');
  if (distinct && (over ?? entry.refusesDistinct))
    throw scope.error(
      'unsupported',
      at,
      `${name} takes no DISTINCT${over ? ' with OVER' : ''}. Use SELECT DISTINCT in a subquery.`,
    );
  if (order && !entry.form) throw scope.error('syntax', at, `${name} takes no ORDER BY.`);
  if (order && over && entry.form === 'list')
    throw scope.error(
      'unsupported',
      at,
      `With OVER, ${name} takes its order from the window. Move the ORDER BY there.`,
    );
}

export function bindAggregate(outer: Scope, call: Call): Term {
  const { distinct, over, order } = call;
  const entry = AGGREGATES[call.name]!;
  const scope = over ? windowScope(outer, call) : groupScope(outer, call);
  checkClauses(scope, call, entry);
  const [value, option] = call.star ? [] : bindArguments(scope, call, entry);
  const filter = call.filter && bindCondition(scope, call.filter);
  const keys =
    entry.form === 'list' && !over
      ? bindOrder(scope, order ?? (distinct ? [{ value: call.arguments[0]!, descending: false }] : []))
      : [];
  if (!over) checkOwnRows(outer, call, [value ?? [], filter ?? []].flat());

  const window = over && bindWindow(scope, call);
  const rows: Gathering = {
    distinct,
    slides: window?.slides,
    descending: order?.[0]!.descending,
    gather(name, type, ...values) {
      const isDistinct = distinct && entry.form !== 'list';
      const plain = withLongDigits(terms.term({ kind: 'aggregate', name, distinct: isDistinct }, type, values));
      if (window) return window.over(name, plain.type, ...values);
      return keys.length > 0 ? laidOut(name, type, values, { partition: [], order: keys }) : plain;
    },
  };
  if (!value && !filter) return rows.gather('count', INTEGER);
  // Every aggregate skips NULL, so FILTER need only make the other rows' values that.
  const counted = value ?? terms.constant(1);
  return entry.lower(rows, filter ? terms.caseOf(counted.type, filter, counted) : counted, option);
}

/** GROUPING(a, b) has a bit for each of these keys, which is set where the row's grouping set lacks it. */
export function bindGrouping(outer: Scope, call: Call): Term {
  const scope = groupScope(outer, call);
  outer.parts.block!.asksGrouping = true;
  return terms.aggregate('grouping', INTEGER, ...call.arguments.map((key) => settle(scope, bindValue(scope, key))));
}
