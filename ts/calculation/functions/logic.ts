/** Tests, and the functions that decide what is evaluated. running/compiler.ts gives most of these their meaning. */
import { isTrue } from '../values/conversions.js';
import { isEmpty, truthValue } from '../values/value.js';
import { define, onText } from './definition.js';

export const LOGICAL_FUNCTIONS = [
  define(0x4b, 'If(test; result; otherwise?)', { mayGiveField: true }),
  define(0x4c, 'Case(test; result; ...)', { mayGiveField: true }),
  define(0x4d, 'Choose(number; result; ...)', { mayGiveField: true }),
  define(0xdf, 'Let(bindings; result)', {}),
  define(0xf800, 'While(bindings; condition; logic; result)', {}),
  define(0x9b, 'Get(selector)', {}),
  define(0xdc, 'Evaluate(text; triggers?)', { mayGiveField: true, groupSize: 'any' }),
  define(0x4a, 'EvaluationError(expression)', {}),
  define(0x4f, 'IsValid(expression)', {}),
  define(0x40, 'SetRecursion(expression; limit)', {}),
  define(
    0xde,
    'IsValidExpression(text)',
    onText((text, context) => truthValue(context.isValidExpression(text))),
  ),
  define(0x4e, 'IsEmpty(value)', { inspectsField: true, run: (_, value) => truthValue(isEmpty(value)) }),
  define(0x3e, 'GetAsBoolean(value)', { inspectsField: true, run: (_, value) => truthValue(isTrue(value)) }),
];
