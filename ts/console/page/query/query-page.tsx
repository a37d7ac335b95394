import { Play, SquareTerminal } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useSettled } from '../calls.js';
import { useDatabase, useSurroundings } from '../database.js';
import { newRun } from '../grid/use-rows.js';
import { Button } from '../parts/controls.js';
import { Empty, Notice } from '../parts/feedback.js';
import { Page } from '../parts/layout.js';
import { amend, readJson, useRoute } from '../route.js';
import { type Design, designSql, EMPTY_DESIGN, withValidOrder } from '../sql/builder-sql.js';
import { Builder } from './builder.js';
import { Editor } from './editor.js';
import { Result, type Run } from './result.js';

const CLICKING_MS = 200;

const runOf = (sql: string): Run | undefined => (sql.trim() === '' ? undefined : { sql, run: newRun() });

/** The address holds the builder's design, and the SQL too once the user has typed in it. */
export function QueryPage(): VNode {
  const { schema } = useDatabase();
  const { platform } = useSurroundings();
  const { parameters } = useRoute();
  const design = readJson<Design>(parameters['design'], EMPTY_DESIGN);
  const built = designSql(schema, design);
  const isTyped = parameters['sql'] !== undefined || parameters['cleared'] !== undefined;
  const text = isTyped ? (parameters['sql'] ?? '') : built;
  const [ran, setRan] = useState(() => (!isTyped || parameters['run'] ? runOf(text) : undefined));

  // What the builder writes only reads, so it runs without being asked.
  const settled = useSettled(isTyped ? undefined : built, CLICKING_MS);
  useEffect(() => {
    if (settled !== undefined && settled !== ran?.sql) setRan(runOf(settled));
  }, [settled]);

  // A pasted address, or going back, must not leave another query's rows under this one.
  const asked = parameters['run'] ? text : undefined;
  useEffect(() => {
    if (asked !== undefined && asked !== ran?.sql) setRan(runOf(asked));
  }, [asked]);

  const redesign = (next: Design): void =>
    amend({ design: JSON.stringify(withValidOrder(next)), sql: '', cleared: '', run: '' });
  const type = (sql: string): void => amend({ sql, cleared: sql === '' ? 'yes' : '', run: '' });
  const run = (): void => {
    amend({ run: isTyped ? 'yes' : '' });
    setRan(runOf(text));
  };
  return (
    <Page fills title="Query">
      <div class="query">
        <div class="card builder" role="group" aria-label="Query builder">
          {isTyped && text !== '' && (
            <Notice>Using the builder replaces the SQL that you typed. Undo in the editor brings it back.</Notice>
          )}
          <Builder design={design} onChange={redesign} />
        </div>
        <div class="card sql">
          <Editor text={text} onChange={type} onRun={run} />
          <footer>
            <small>{platform === 'darwin' ? '⌘' : 'Ctrl'}+Enter runs it. Ctrl+Space suggests names.</small>
            <Button icon={Play} look="primary" disabled={text.trim() === ''} onClick={run}>
              Run
            </Button>
          </footer>
        </div>
        <div class="sheet" role="region" aria-label="Result">
          {ran ? (
            <Result key={ran.run} {...ran} />
          ) : (
            <Empty icon={SquareTerminal} title="The result appears here">
              <p>You can scroll it, chart it and download it.</p>
            </Empty>
          )}
        </div>
      </div>
    </Page>
  );
}
