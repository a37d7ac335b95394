/** Previews one input, lets the user say where it goes, and imports it. */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type FieldKind, nameKey } from '../../../model/schema.js';
import { type Imported, type ImportInput, OPTION_LABELS, type ReadingOptions } from '../../api.js';
import { useCall, useChange, useSettled } from '../calls.js';
import { tablesOf, useDatabase } from '../database.js';
import { Button, Check, Choices, Select, TextBox } from '../parts/controls.js';
import { Failure, Notes, Outcome, Working } from '../parts/feedback.js';
import { Card } from '../parts/layout.js';
import { call } from '../server.js';
import { countOf } from '../wording.js';
import type { SourceQuery } from './input-choice.js';
import { MappingList } from './mapping-list.js';
import { type Edits, faultOf, kindsOf, loadOptionsOf, planOf } from './mapping.js';
import { OptionsForm, Question } from './reading-options.js';

const MODES = [
  ['add', 'Add records', 'Each row becomes a new record'],
  ['update-matching', 'Update matching records', 'Those that agree in the fields you mark'],
  ['update-existing', 'Update records in order', 'The first row goes to the first record'],
] as const;

/** An error that names one of these is not mended under "How to read the file". */
const MAPPING_OPTIONS = ['map', 'omit', 'type', 'match', 'table', 'mode', 'columns'];
const TYPING_MS = 400;

export function ImportForm({
  chosen,
  onDone,
}: {
  chosen: { upload: string } | SourceQuery;
  onDone: (report: Imported) => void;
}): VNode {
  const { file, schema } = useDatabase();
  const tables = tablesOf(schema).filter(({ kind }) => kind !== 'view');
  const [options, setOptions] = useState<ReadingOptions>({});
  const [target, setTarget] = useState('');
  const [typedName, setTypedName] = useState<string>();
  const [chosenMode, setMode] = useState<(typeof MODES)[number][0]>('add');
  const [addRemaining, setAddRemaining] = useState(false);
  const [edits, setEdits] = useState<Edits>(new Map());
  const [kinds, setKinds] = useState<readonly (readonly [string, FieldKind])[]>([]);
  const importing = useChange();

  const table = tables.find(({ name }) => name === target);
  const mode = table ? chosenMode : 'add';
  const settled = useSettled(options, TYPING_MS);
  const input: ImportInput = 'upload' in chosen ? { upload: chosen.upload, options: settled } : chosen;
  const previewing = useCall('previewImport', { input, kinds, knownNames: table?.fields.map(({ name }) => name) });
  const preview = previewing.problem ? undefined : previewing.latest;
  const plan = preview ? planOf(preview, table, edits) : [];
  useEffect(() => {
    if (previewing.value) setKinds(kindsOf(plan));
  }, [previewing.value, JSON.stringify(kindsOf(plan))]);
  // The failure of an import no longer holds once anything has been changed.
  useEffect(importing.forgetProblem, [options, target, typedName, edits, mode, addRemaining]);

  const problem = previewing.problem ?? previewing.value?.problem;
  const question = [problem, importing.problem].find((each) => each?.choices);
  const name = table?.name ?? typedName ?? preview?.name ?? ('name' in chosen ? chosen.name : undefined) ?? '';
  const isTaken =
    !table &&
    tablesOf(schema).some(({ occurrences }) => occurrences.some((each) => nameKey(each) === nameKey(name.trim())));
  const lack = [
    isTaken && `There is already a table ${name}. Choose it under “Table”, or give another name.`,
    name.trim() === '' && 'Give the new table a name.',
    faultOf(plan),
    mode === 'update-matching' &&
      !plan.some(({ isMatched }) => isMatched) &&
      'Under “Match”, mark the fields that tell which record a row is for.',
    problem && 'Settle the matter above first.',
  ].find(Boolean) as string | undefined;
  const leftOut = plan.filter(({ isWanted }) => !isWanted).length;
  const omission = leftOut > 0 ? `Leaves out ${countOf(leftOut, 'column')}. ` : '';
  const run = (): void =>
    importing.run(async (following) => {
      const load = loadOptionsOf(plan, !table, mode, addRemaining);
      onDone(await call('runImport', { file, input, table: name.trim(), options: load }, following));
    });
  const chooseTarget = (next: string): void => {
    setTarget(next);
    setEdits(new Map());
  };
  const trouble = [problem, importing.problem].find(
    (each) => each?.option && !each.choices && !MAPPING_OPTIONS.includes(each.option),
  );

  return (
    <>
      {'upload' in chosen && <OptionsForm options={options} onChange={setOptions} isNeeded={trouble !== undefined} />}
      {question ? (
        <Question problem={question} options={options} onChange={setOptions} />
      ) : (
        <Failure problem={problem} />
      )}
      {previewing.isBusy && !preview && <Working label="Reading" progress={previewing.progress} />}
      {preview && (
        <Card title="Where it goes">
          <div class="padded stack">
            <div class="form-grid">
              <Select
                label="Table"
                value={target}
                options={[['', 'A new table'], ...tables.map((each) => [each.name, each.title] as const)]}
                onChange={chooseTarget}
              />
              {!table && <TextBox label="Name of the new table" value={name} onChange={setTypedName} />}
            </div>
            {table && <Choices label="What to do" value={mode} options={MODES} onChange={setMode} />}
            {mode !== 'add' && (
              <Check
                label={`${OPTION_LABELS['addRemaining']} as new records`}
                checked={addRemaining}
                onChange={setAddRemaining}
              />
            )}
            <Notes notes={preview.notes} />
          </div>
          <MappingList
            {...{ plan, table }}
            isMatching={mode === 'update-matching'}
            onEdit={(column, edit) => setEdits(new Map(edits).set(column, { ...edits.get(column), ...edit }))}
          />
          <footer>
            {!importing.problem?.choices && <Outcome of={importing} label="Importing" onCancel={importing.cancel} />}
            {previewing.isBusy && <Working label="Reading" progress={previewing.progress} />}
            {!importing.isBusy && (
              <span class="quiet">{lack ?? `${omission}If any row fails, nothing is changed.`}</span>
            )}
            <Button
              look="primary"
              disabled={
                lack !== undefined ||
                importing.isBusy ||
                previewing.isBusy ||
                JSON.stringify(settled) !== JSON.stringify(options)
              }
              onClick={run}
            >
              {mode === 'add' ? 'Import' : 'Import and update'}
            </Button>
          </footer>
        </Card>
      )}
    </>
  );
}
