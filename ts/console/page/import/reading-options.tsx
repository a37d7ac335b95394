/** How to read a file: the questions that it raises, and the options that are otherwise worked out from it. */
import { CircleHelp } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { OPTION_LABELS, type Problem, type ReadingOptions } from '../../api.js';
import { type Option, Select, TextBox } from '../parts/controls.js';

type Name = keyof ReadingOptions;

/** The options that have a few values, and the words for those. */
const LISTED: Partial<Record<Name, Readonly<Record<string, string>>>> = {
  header: { true: 'Names of the columns', false: 'Data' },
  dateOrder: { mdy: 'Month, day, year', dmy: 'Day, month, year', ymd: 'Year, month, day' },
  decimal: { point: 'Point, as in 1,234.5', comma: 'Comma, as in 1.234,5' },
  delimiter: { ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Vertical bar' },
  quotes: { true: 'Enclose values', false: 'Are part of the data' },
  format: { csv: 'CSV', tab: 'Tab-separated', mer: 'Merge', xlsx: 'Excel', xml: 'FileMaker XML' },
};

const wholeNumber = (text: string): number | undefined => (/^\d{1,7}$/.test(text.trim()) ? Number(text) : undefined);
const itemsOf = (text: string): string[] => text.split(',').map((item) => item.trim());

/** The options that are typed, with an example and the way to read each. */
const TYPED: Partial<Record<Name, readonly [string, (text: string) => unknown]>> = {
  encoding: ['Automatic, or windows-1252', (text) => text.trim()],
  sheet: ['A name or a number', (text) => text],
  skip: ['Automatic', wholeNumber],
  omitLines: ['Such as 12, 40', (text) => itemsOf(text).flatMap((item) => wholeNumber(item) ?? [])],
  nulls: ['Such as N/A, none', itemsOf],
  firstYear: ['For two-digit years', (text) => (text.trim().length === 4 ? wholeNumber(text) : undefined)],
};

const QUESTIONS: Partial<Record<string, string>> = {
  dateOrder: 'Which way round are the dates?',
  decimal: 'Which is the decimal mark?',
  header: 'What does the first row hold?',
  encoding: 'Which of these reads right?',
  sheet: 'Which sheet do you want?',
};

interface OptionsProps {
  readonly options: ReadingOptions;
  readonly onChange: (options: ReadingOptions) => void;
}

function outcomeText(option: string, outcome: string): string {
  if (option !== 'dateOrder' || !/^\d{4}-\d\d-\d\d$/.test(outcome)) return outcome;
  return new Date(outcome).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
}

export function Question({
  problem: { message, option = '', choices = [] },
  options,
  onChange,
}: OptionsProps & { problem: Problem }): VNode {
  const title = QUESTIONS[option] ?? `${OPTION_LABELS[option]}?`;
  return (
    <div class="question stack" role="group" aria-label={title}>
      <h2 aria-live="polite">
        <CircleHelp />
        {title}
      </h2>
      <p>{message}</p>
      <div class="tiles">
        {choices.map(({ value, outcome }) => (
          <button type="button" class="tile" onClick={() => onChange({ ...options, [option]: value })}>
            <strong>{LISTED[option as Name]?.[String(value)] ?? String(value)}</strong>
            <span>{outcomeText(option, outcome)}</span>
          </button>
        ))}
      </div>
    </div>
  );
}

export function OptionsForm({ options, onChange, isNeeded }: OptionsProps & { isNeeded: boolean }): VNode {
  const [texts, setTexts] = useState<Partial<Record<Name, string>>>({});
  const [isOpen, setOpen] = useState(false);
  const set = (name: string, value: unknown): void => onChange({ ...options, [name]: value });
  const listed = Object.entries(LISTED).map(([name, words]) => {
    const values: Option[] = [['', 'Automatic'], ...Object.entries(words)];
    const choose = (key: string): void => set(name, key === '' ? undefined : 'true' in words ? key === 'true' : key);
    return (
      <Select
        label={OPTION_LABELS[name]!}
        value={String(options[name as Name] ?? '')}
        options={values}
        onChange={choose}
      />
    );
  });
  const typed = Object.entries(TYPED).map(([name, [example, read]]) => {
    const type = (text: string): void => {
      setTexts({ ...texts, [name]: text });
      set(name, text.trim() === '' ? undefined : read(text));
    };
    return (
      <TextBox
        label={OPTION_LABELS[name]!}
        placeholder={example}
        value={texts[name as Name] ?? String(options[name as Name] ?? '')}
        onChange={type}
      />
    );
  });
  return (
    <details open={isOpen || isNeeded} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>How to read the file</summary>
      <div class="form-grid">{[...listed, ...typed]}</div>
    </details>
  );
}
