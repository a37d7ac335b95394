/** Errors and notes that point to an option. Each front end names the option in its own way. */
import { UserError } from '../model/errors.js';
import type { LoadOptions } from './loading/load-options.js';
import type { ExportOptions } from './reading/export-options.js';
import type { ExportChoices } from './writing/export/options.js';

export type OptionName = keyof ExportOptions | keyof LoadOptions | keyof ExportChoices | 'table' | 'schema';

/** An option, and the value to give it where the text suggests one. */
export interface Setting {
  readonly option: OptionName;
  readonly value?: string | boolean;
}

export const option = (name: OptionName, value?: Setting['value']): Setting => ({ option: name, value });

type Part = string | Setting;

/** Text with settings in it. */
export class Advice {
  constructor(readonly parts: readonly Part[]) {}

  get settings(): Setting[] {
    return this.parts.filter((part) => typeof part !== 'string');
  }

  spell(spellSetting: (setting: Setting) => string): string {
    return this.parts.map((part) => (typeof part === 'string' ? part : spellSetting(part))).join('');
  }

  /** Names the options as a program gives them. */
  toString(): string {
    return this.spell(({ option: name, value }) => `\`${value === undefined ? name : `${name}: ${value}`}\``);
  }
}

export type Note = string | Advice;

/** A template tag. A line break in the template, with its indentation, stands for one space. */
export function advice(texts: TemplateStringsArray, ...values: (Part | Advice | number)[]): Advice {
  const partsOf = (value: Part | Advice | number = ''): readonly Part[] =>
    value instanceof Advice ? value.parts : [typeof value === 'number' ? String(value) : value];
  return new Advice(texts.flatMap((text, at) => [text.replace(/\n\s*/g, ' '), ...partsOf(values[at])]));
}

export interface Choice {
  readonly value: string | boolean;
  /** What the data comes to with that value, such as `2020-04-03`. */
  readonly outcome: string;
}

/** A doubt that the user can settle by picking a value for one option. */
export interface Question {
  /** The doubt alone, with no word of options. */
  readonly problem: string;
  readonly option: OptionName;
  readonly choices: readonly Choice[];
}

/** A transfer that cannot go on with the options that it was given. */
export class TransferError extends UserError {
  readonly advice: Advice;

  constructor(
    message: Note,
    readonly question?: Question,
  ) {
    super(String(message));
    this.advice = advice`${message}`;
  }

  /** The option that most likely settles it. */
  get option(): OptionName | undefined {
    return this.question?.option ?? this.advice.settings[0]?.option;
  }
}
