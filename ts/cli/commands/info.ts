import type { Command } from 'commander';
import type { FieldCheck } from '../../engine/calculations/check.js';
import { type Followable, open, type SchemaDescription } from '../../index.js';
import { runTask } from '../../library/thread.js';
import { keywordMap } from '../../model/keywords.js';
import type { Pair } from '../../model/pair.js';
import { printable } from '../failures.js';
import { follow } from '../following.js';
import { keywordOption } from '../option-values.js';
import { checkLines, SECTIONS, tableLines } from '../output/schema-lines.js';

type Section = keyof typeof SECTIONS;
type InfoFlags = Partial<Record<Section | 'all' | 'check' | 'json', boolean>> & { readonly set?: Pair[] };
type Findings = SchemaDescription & { readonly check?: readonly FieldCheck[] };

const HEADINGS: Record<Section, string> = {
  fields: 'Fields',
  formulas: 'Formulas',
  relationships: 'Relationships',
  valueLists: 'Value lists',
  unavailable: 'Unavailable',
};

async function examine(path: string, { set = [], check }: InfoFlags, following: Followable): Promise<Findings> {
  const keywords = Object.fromEntries(set);
  const db = await open(path, { ...following, keywords, readOnly: true });
  const schema = await db.schema(following).finally(() => db.close());
  if (!check) return schema;
  const options = keywordMap({ ...keywords, readonly: 'Yes', database: path });
  return { ...schema, check: await runTask('checkCalculations', [options], following) };
}

function section(heading: string, lines: readonly string[]): string[] {
  return ['', `${heading}:`, ...(lines.length > 0 ? lines : ['None']).map((line) => `  ${line}`.trimEnd())];
}

function* describe(findings: Findings, flags: InfoFlags): Generator<string> {
  yield* tableLines(findings);
  const caveats = findings.tables.flatMap(({ caveat }) => caveat ?? []);
  if (caveats.length > 0) yield* ['', ...new Set(caveats)];
  const chosen = (Object.keys(HEADINGS) as Section[]).filter((name) => flags.all ?? flags[name]);
  for (const name of chosen) yield* section(HEADINGS[name], SECTIONS[name](findings));
  if (findings.check) yield* section('Stored calculations', checkLines(findings.check));
  if (chosen.length > 0 || findings.check) return;
  const unavailable = SECTIONS.unavailable(findings).length;
  yield '';
  if (unavailable > 0) yield `Fields and tables that are unavailable: ${unavailable}. Add --unavailable to see why.`;
  yield 'Add --fields or --all to see more. `fmsql export` writes all the data out.';
}

async function info(path: string, flags: InfoFlags): Promise<void> {
  const findings = await follow((following) => examine(path, flags, following));
  if (flags.json) console.log(JSON.stringify(findings, null, 2));
  else console.log(Array.from(describe(findings, flags), printable).join('\n'));
}

export function define(command: Command): void {
  command
    .argument('<db>', 'a FileMaker file or a database')
    .option('--fields', "list each table's fields")
    .option('--formulas', 'show the formulas of calculations, summaries, auto-enter and validation')
    .option('--relationships', 'list the relationships')
    .option('--value-lists', 'list the value lists')
    .option('--unavailable', 'say which tables and fields cannot be read, and why')
    .option('--all', 'show all of the above')
    .option('--check', "work stored calculations out again, and compare with FileMaker's results")
    .option('--json', 'print the whole schema as JSON')
    .addOption(keywordOption())
    .action(info);
}
