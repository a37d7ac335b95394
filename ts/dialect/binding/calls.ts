/** Finds what a call names, and checks its arguments. */
import { suggestion } from '../../model/suggestions.js';
import { isMoment } from '../../model/values/moments.js';
import { absentFunction } from '../syntax/absent-features.js';
import type { Call } from '../syntax/tree.js';
import { AGGREGATES } from './aggregate-table.js';
import { bindAggregate, isAggregate } from './aggregates.js';
import { convert } from './casts.js';
import type { Scope } from './context.js';
import {
  ESCAPED_FUNCTIONS,
  FILEMAKER_FUNCTIONS,
  type FunctionEntry,
  STANDARD_FUNCTIONS,
  VALUE_WORDS,
} from './function-table.js';
import { bindWanted } from './open-sums.js';
import { SPECIAL_FUNCTIONS } from './special-functions.js';
import type { Term } from './terms.js';
import { expect } from './types.js';
import { bindWindowFunction, WINDOW_FUNCTIONS } from './window-functions.js';

export function lookUp<Entry>(table: Readonly<Record<string, Entry>>, name: string): Entry | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

export function functionNames(): string[] {
  const names = [FILEMAKER_FUNCTIONS, STANDARD_FUNCTIONS, SPECIAL_FUNCTIONS, AGGREGATES, WINDOW_FUNCTIONS].flatMap(
    (table) => Object.keys(table),
  );
  return [...new Set(names.filter((name) => !name.includes(' ')))];
}

export function checkCount(
  scope: Scope,
  { name, arguments: { length }, at }: Call,
  fewest: number,
  most: number,
): void {
  if (length >= fewest && length <= most) return;
  const wanted = fewest === most ? `${most}` : most > fewest + 1 ? `${fewest} to ${most}` : `${fewest} or ${most}`;
  throw scope.error(
    'argumentCount',
    at,
    `${name} takes ${wanted} argument${wanted === '1' ? '' : 's'}, not ${length}.`,
  );
}

function findEntry(scope: Scope, { name, escaped, at }: Call): FunctionEntry {
  const own = lookUp(FILEMAKER_FUNCTIONS, name);
  const standard = (escaped ? lookUp(ESCAPED_FUNCTIONS, name) : undefined) ?? lookUp(STANDARD_FUNCTIONS, name);
  if (own && (scope.sqlText.strict || !standard)) return own;
  if (!standard) {
    const hint = absentFunction(name) ?? suggestion(name, functionNames());
    throw scope.error('noSuchFunction', at, `There is no function ${name}.${hint}`);
  }
  if (lookUp(VALUE_WORDS, name)) scope.sqlText.extension(at + 1, `parentheses after ${name}`);
  scope.sqlText.extension(at, `the function ${name}`, 'noSuchFunction');
  return standard;
}

export function bindCall(scope: Scope, call: Call): Term {
  const { name, at } = call;
  if (isAggregate(call)) return bindAggregate(scope, call);
  const special = lookUp(SPECIAL_FUNCTIONS, name);
  const entry = special ?? lookUp(WINDOW_FUNCTIONS, name) ?? findEntry(scope, call);
  if (call.star || call.distinct)
    throw scope.error('syntax', at + 2, `${name} is not an aggregate, so it takes neither * nor DISTINCT.`);
  if (call.filter ?? call.order)
    throw scope.error('syntax', at, `${name} is not an aggregate, so it takes neither FILTER nor ORDER BY.`);
  if ('fewest' in entry && 'lower' in entry) return bindWindowFunction(scope, call, entry);
  if (call.over)
    throw scope.error('syntax', at, `${name} is neither an aggregate nor a window function, so it takes no OVER.`);
  if ('bind' in entry) {
    if (entry.standard) scope.sqlText.extension(at, `the function ${name}`, 'noSuchFunction');
    checkCount(scope, call, entry.fewest, entry.most);
    return entry.bind(scope, call);
  }
  const { parameters, optional = 0 } = entry;
  checkCount(scope, call, parameters.length - optional, parameters.length);
  const values = call.arguments.map((argument, position) => {
    const kind = parameters[position]!;
    const value = bindWanted(scope, argument, kind);
    // ODBC's functions take a date or a time as text too.
    if (call.escaped && isMoment(kind) && value.type.kind === 'text') return convert(scope, value, kind)!;
    return expect(
      scope,
      value,
      kind,
      'argumentType',
      argument.at,
      parameters.length > 1 ? `Argument ${position + 1} of ${name}` : name,
    );
  });
  return entry.lower(values, scope);
}
