/** An environment and records in memory, for tests of the formula language alone. */
import { asText, evaluate, fromText, parseText } from '../../dist/calculation/index.js';
import { US_LOCALE } from '../../dist/model/schema.js';

export const LOCALES = {
  en: US_LOCALE,
  de: { language: 'de', dateOrder: 'dmy', dateSeparator: '.', decimalSeparator: ',' },
  fr: { language: 'fr', dateOrder: 'dmy', dateSeparator: '/', decimalSeparator: ',' },
  sv: { language: 'sv', dateOrder: 'ymd', dateSeparator: '-', decimalSeparator: ',' },
  ja: { language: 'ja', dateOrder: 'ymd', dateSeparator: '/', decimalSeparator: '.' },
};

/** `functions` has each custom function's body by its signature, such as `Twice(x)`. Their ids count from 1. */
export function environmentOf({ functions = {}, ...rest } = {}) {
  const customs = Object.entries(functions).map(([signature, body]) => {
    const [name, ...parameters] = signature.split(/[();] ?/).filter(Boolean);
    return { name, parameters, body: parseText(body) };
  });
  return {
    locale: US_LOCALE,
    globalVariables: new Map(),
    customFunction: (target) =>
      customs.find(({ name }, at) => target === at + 1 || name.toLowerCase() === String(target).toLowerCase()),
    get: () => undefined,
    design: () => undefined,
    executeSql: () => ({ errorCode: 8309 }),
    checkProgress() {},
    ...rest,
  };
}

/**
 * `fields` has, by `Occurrence::Field`, a field's kind and then for each record its text, or the texts of its
 * repetitions. The record at hand is the first of the occurrence `Here`, and all others are related to it.
 */
export function recordOf(fields) {
  const all = Object.entries(fields).map(([qualified, [kind, ...records]]) => {
    const [occurrenceName, name] = qualified.split('::');
    const rows = records.map((record) => [record].flat());
    const repetitions = rows[0]?.length ?? 1;
    return { rows, facts: { occurrenceName, name, kind, repetitions, isRelated: occurrenceName !== 'Here' } };
  });
  const nthField = ({ field }, record, repetition) =>
    fromText(all[field].rows[record - 1]?.[repetition - 1] ?? '', all[field].facts.kind, US_LOCALE);
  return {
    describe: ({ field }) => all[field]?.facts,
    findField(occurrence = 'Here', name) {
      const field = Object.keys(fields).findIndex(
        (key) => key.toLowerCase() === `${occurrence}::${name}`.toLowerCase(),
      );
      return field < 0 ? undefined : { occurrence: 1, field };
    },
    field: (reference, repetition) => nthField(reference, 1, repetition),
    recordCount: ({ field }) => all[field].rows.length,
    nthField,
  };
}

/** A formula's result as text. */
export function resultOf(text, environment = environmentOf(), options = undefined) {
  return asText(evaluate(parseText(text, environment.locale), environment, options), environment.locale);
}

/** Those of the `[formula, result]` pairs that give something else, each with what it gave. */
export function disagreements(cases, makeEnvironment = environmentOf, options = undefined) {
  return cases
    .map(([formula, expected]) => ({ formula, expected, actual: resultOf(formula, makeEnvironment(), options) }))
    .filter(({ expected, actual }) => actual !== expected);
}
