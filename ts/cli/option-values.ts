/** Parsers for the values of command-line options. */
import { InvalidArgumentError, Option } from 'commander';
import type { Pair } from '../model/pair.js';

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function collectPairs(text: string, earlier: readonly Pair[] = []): Pair[] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return [...earlier, [text.slice(0, at).trim(), text.slice(at + 1)]];
}

export function integerBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function keywordOption(): Option {
  const description = 'a connection keyword, such as Dialect=FileMaker (repeatable)';
  return new Option('--set <keyword=value>', description).argParser(collectPairs);
}
