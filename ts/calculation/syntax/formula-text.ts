/** From a file's tokens to the text that FileMaker shows, with its comments and white space. */
import type { FieldFacts, FieldReference } from '../environment.js';
import { findSelector } from '../functions/selectors.js';
import { functionWithId } from '../functions/table.js';
import { fromDigits } from '../values/decimal.js';
import { fixedText, scientificText } from '../values/number-text.js';
import { quoteName, quoteText } from './quoting.js';
import { hexId, SIGNS, type Token } from './tokens.js';

export interface FormulaNames {
  /** Gives nothing for a field that was deleted. */
  field(reference: FieldReference): Pick<FieldFacts, 'occurrenceName' | 'name'> | undefined;
  customFunction(id: number): string | undefined;
  /** The file's, for the numbers in the formula. Without it they have a point. */
  readonly decimalSeparator?: string;
}

function tokenText(token: Token, names: FormulaNames): string {
  switch (token.kind) {
    case 'builtIn':
      return SIGNS.get(token.id) ?? functionWithId(token.id)?.name ?? `<Function ${hexId(token.id)}>`;
    case 'selector':
      return findSelector(token.id)?.name ?? `<Selector ${token.id}>`;
    case 'plugIn':
      return functionWithId(`${token.vendor}${token.id}`)?.name ?? `<Plug-in ${token.vendor} ${token.id}>`;
    case 'customFunction':
      return names.customFunction(token.id) ?? '<Function Missing>';
    case 'field': {
      const field = names.field({ occurrence: token.occurrence, field: token.field });
      if (!field) return '<Field Missing>';
      return (token.isQualified ? `${quoteName(field.occurrenceName)}::` : '') + quoteName(field.name);
    }
    case 'number':
      return (token.isScientific ? scientificText : fixedText)(fromDigits(token.digits), names.decimalSeparator ?? '.');
    case 'text':
      return quoteText(token.text);
    case 'name':
      return quoteName(token.name);
    case 'variable':
      return token.name;
    case 'space':
      return token.text;
    case 'blockComment':
      return `/*${token.text}*/`;
    case 'lineComment':
      return `//${token.text}`;
    case 'unreadable':
      return '<Unreadable>';
  }
}

export function formulaText(tokens: readonly Token[], names: FormulaNames): string {
  return tokens.map((token) => tokenText(token, names)).join('');
}
