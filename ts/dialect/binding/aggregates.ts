import type { Summary } from '../../model/schema.js';
import type { Call } from '../syntax/tree.js';
import { extreme } from './comparisons.js';
import type { Scope } from './context.js';
import { bindCondition, bindValue } from './expressions.js';
import * as terms from './terms.js';
import { aggregate, contains, INTEGER, type Term } from './terms.js';
import { expect, settle } from './types.js';

export const AGGREGATE_NAMES = ['COUNT', 'SUM', 'AVG', 'MIN', 'MAX', 'EVERY', 'SOME'];

/** MIN and MAX with two arguments are not aggregates. */
export function isAggregate({ name, arguments: values }: Call): boolean {
  return AGGREGATE_NAMES.includes(name) && !(values.length === 2 && (name === 'MIN' || name === 'MAX'));
}

export type SqlAggregate = Exclude<Summary['aggregate'], 'LIST'>;

interface Modifiers {
  readonly distinct?: boolean;
  readonly window?: terms.Window;
}

export function aggregateOf(name: SqlAggregate, value: Term, modifiers: Modifiers): Term {
  const modified = (plain: Term): Term => (plain.kind === 'aggregate' ? { ...plain, ...modifiers } : plain);
  if (name === 'MIN' || name === 'MAX') return modified(extreme(name === 'MIN' ? 'min' : 'max', value));
  const count = modified(aggregate('count', INTEGER, value));
  if (name === 'COUNT') return count;
  // SQLite's own sum is exact for integers, and 32-bit ones cannot overflow it.
  const isSmall = value.type.range === 'bit' || value.type.range === 'int32';
  const sum = modified(isSmall ? aggregate('sum', terms.NARROW, value) : aggregate('fm_sum', terms.NUMBER, value));
  return name === 'SUM' ? sum : terms.routine('divide', terms.NUMBER, sum, count);
}

function bindArgument(scope: Scope, { name, arguments: [argument], at }: Call): Term {
  if (name === 'EVERY' || name === 'SOME') return bindCondition(scope, argument!);
  const value = bindValue(scope, argument!);
  if (name === 'SUM' || name === 'AVG') return expect(scope, value, 'number', 'argumentType', at, name);
  if (name !== 'COUNT' && value.type.kind === 'container')
    throw scope.error('argumentType', at, `${name} cannot take a container.`);
  return settle(scope, value);
}

export function bindAggregate(scope: Scope, call: Call): Term {
  const { name, at } = call;
  const { block, clause, relations, parent } = scope.parts;
  if (!block && clause === 'WHERE')
    throw scope.error('aggregateInWhere', at, `${name} cannot stand in WHERE. Use HAVING.`);
  if (!block) throw scope.error('misplacedAggregate', at, `${name} cannot stand in ${clause}.`);
  block.aggregates++;
  if (call.star && (name !== 'COUNT' || call.distinct)) throw scope.error('syntax', at, 'Only COUNT(*) takes a *.');
  if (call.star) return aggregate('count', INTEGER);
  if (call.arguments.length !== 1) throw scope.error('argumentCount', at, `${name} takes 1 argument.`);

  const value = bindArgument(scope.with({ block: undefined, aliases: undefined, clause: 'another aggregate' }), call);
  const reads = (sources: Scope['parts']['relations']): boolean =>
    contains(value, (part) => part.kind === 'column' && sources.some(({ alias }) => alias === part.alias));
  for (let outer = reads(relations) ? undefined : parent; outer; outer = outer.parts.parent)
    if (reads(outer.parts.relations))
      throw scope.error(
        'misplacedAggregate',
        at,
        `${name} must read a column of its own query. Move it to the outer one.`,
      );
  if (name === 'EVERY' || name === 'SOME') return extreme(name === 'EVERY' ? 'min' : 'max', value);
  return aggregateOf(name as SqlAggregate, value, { distinct: call.distinct });
}
