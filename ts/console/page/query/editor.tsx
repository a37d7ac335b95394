/** The SQL editor: CodeMirror, with the database's names to complete and the engine's errors marked in place. */
import { autocompletion, closeBrackets, type Completion, type CompletionContext } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { sql, SQLDialect, type SQLNamespace } from '@codemirror/lang-sql';
import { bracketMatching, ensureSyntaxTree, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, linter } from '@codemirror/lint';
import { Compartment, type Extension, type Text } from '@codemirror/state';
import { EditorView, keymap, placeholder } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { CLAUSE_WORDS, RESERVED_WORDS } from '../../../dialect/syntax/keywords.js';
import { splitStatements } from '../../../dialect/syntax/script.js';
import { sqlName } from '../../../dialect/syntax/sql-name.js';
import { quoteName } from '../../../model/schema.js';
import type { SchemaDescription } from '../../../protocol/description.js';
import { readableFields, tablesOf, useDatabase } from '../database.js';
import { call, problemOf } from '../server.js';
import { withoutCode } from '../wording.js';

const DIALECT = SQLDialect.define({
  keywords: [...RESERVED_WORDS, ...CLAUSE_WORDS, 'ILIKE', 'LIMIT', 'OVER', 'PARTITION'].join(' ').toLowerCase(),
  slashComments: true,
  spaceAfterDashes: true,
  caseInsensitiveIdentifiers: true,
});

const PARSING_MS = 1000;

const completionOf = (name: string, type: string, detail?: string): Completion => ({
  label: name,
  apply: sqlName(name),
  type,
  detail,
  boost: 1,
});

/** Tables, their fields after a dot, and the bare fields of any table that the statement names. */
function completions(schema: SchemaDescription): Extension {
  const tables = tablesOf(schema).flatMap((table) =>
    table.occurrences.map((name) => ({
      name,
      fields: readableFields(table).map((field) => completionOf(field.name, 'property', field.type)),
    })),
  );
  const namespace: SQLNamespace = Object.fromEntries(
    tables.map(({ name, fields }) => [
      name.replaceAll('.', '\\.'),
      { self: completionOf(name, 'type', 'table'), children: fields },
    ]),
  );
  const bareFields = DIALECT.language.data.of({
    autocomplete(context: CompletionContext) {
      const text = context.state.doc.toString().toLowerCase();
      const options = tables.flatMap(({ name, fields }) => (text.includes(name.toLowerCase()) ? fields : []));
      // The editor's own parse gives up after a few milliseconds, which a busy machine can pass.
      const tree = ensureSyntaxTree(context.state, context.state.doc.length, PARSING_MS);
      if (!tree) return null;
      const { name: token, from, to } = tree.resolveInner(context.pos, -1);
      if (token === 'QuotedIdentifier') {
        if (context.state.sliceDoc(from - 1, from) === '.') return null;
        const quoted = options.map(({ label, detail }) => ({ label: quoteName(label), type: 'property', detail }));
        // The editor has typed the closing quote, which goes too.
        return { from, to: to === context.pos + 1 ? to : context.pos, options: quoted };
      }
      const word = context.matchBefore(/\.?[\p{L}\p{N}_]*/u)!;
      if (token === 'String' || word.text.startsWith('.') || (word.text === '' && !context.explicit)) return null;
      return { from: word.from, options };
    },
  });
  return [sql({ dialect: DIALECT, schema: namespace, upperCaseKeywords: true }), bareFields];
}

/** The engine gives a place as (line:offset). The offset counts from 1 in FQL0001, and from 0 in the others. */
function diagnosticOf(document: Text, message: string): Diagnostic[] {
  const [, code, line, offset] = /^(FQL\d+\/|\(\d+\) at )\((\d+):(\d+)\)/.exec(message) ?? [];
  if (code === undefined || Number(line) > document.lines) return [];
  const { from: start, to: end } = document.line(Number(line));
  const from = Math.min(start + Number(offset) - (code === 'FQL0001/' ? 1 : 0), end);
  const token = /^("[^"]*"|'[^']*'|[\p{L}\p{N}_]+|\S?)/u.exec(document.sliceString(from, end))![0];
  return [{ from, to: from + token.length, severity: 'error', message: withoutCode(message) }];
}

/** A script is not checked, since its later statements may need what its earlier ones make. */
async function lint(file: string, { state: { doc } }: EditorView): Promise<Diagnostic[]> {
  const text = doc.toString();
  if (splitStatements(text).length !== 1) return [];
  return call('check', { file, sql: text }).then(
    () => [],
    (error) => diagnosticOf(doc, problemOf(error).message),
  );
}

interface EditorProps {
  readonly text: string;
  /** Called for what the user types, and not when `text` changes. */
  readonly onChange: (text: string) => void;
  readonly onRun: () => void;
}

export function Editor(props: EditorProps): VNode {
  const { file, schema } = useDatabase();
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const language = useRef(new Compartment()).current;
  const latest = useRef(props);
  latest.current = props;
  useLayoutEffect(() => {
    const run = (): boolean => (latest.current.onRun(), true);
    view.current = new EditorView({
      parent: parent.current!,
      doc: props.text,
      extensions: [
        EditorView.cspNonce.of(document.querySelector<HTMLMetaElement>('meta[name=style-nonce]')!.content),
        EditorView.contentAttributes.of({ 'aria-label': 'SQL', tabindex: '0' }),
        keymap.of([{ key: 'Mod-Enter', run }, ...defaultKeymap, ...historyKeymap]),
        [history(), closeBrackets(), bracketMatching(), autocompletion({ icons: false }), EditorView.lineWrapping],
        [syntaxHighlighting(classHighlighter), placeholder('Choose a table at the left, or type SQL here')],
        language.of([]),
        linter((editor) => lint(file, editor), { delay: 400 }),
        EditorView.updateListener.of(({ docChanged, state: { doc } }) => {
          if (docChanged && doc.toString() !== latest.current.text) latest.current.onChange(doc.toString());
        }),
      ],
    });
    return () => view.current!.destroy();
  }, []);
  useEffect(() => view.current!.dispatch({ effects: language.reconfigure(completions(schema)) }), [schema]);
  useLayoutEffect(() => {
    const { doc } = view.current!.state;
    if (doc.toString() !== props.text)
      view.current!.dispatch({ changes: { from: 0, to: doc.length, insert: props.text } });
  }, [props.text]);
  return <div class="editor" ref={parent} />;
}
