/** Streams XML to a listener. No DTD or external entity is ever fetched or expanded. */
import { SaxesParser } from 'saxes';
import { ExportError } from '../export-error.js';
import { MAX_ROW_CHARACTERS } from '../raw-table.js';

const MAX_DEPTH = 100;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Element names come without their prefix. */
export interface XmlListener {
  open?(name: string, attributes: Attributes, line: number): void;
  /** `text` is what stands directly before the end tag: all of the content, for an element without children. */
  close?(name: string, text: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** After each chunk it yields what `take` gives, so that the caller can pass on what its listener has gathered. */
export async function* parseXml<Taken>(
  chunks: AsyncIterable<string>,
  listener: XmlListener,
  take: () => Taken,
): AsyncGenerator<Taken> {
  const parser = new SaxesParser();
  let text = '';
  let depth = 0;
  let lastTagAt = 0;
  let started = false;
  const fail = (problem: string): never => {
    throw new ExportError(`The XML is damaged or cut off on line ${parser.line}: ${problem}`);
  };
  parser.on('error', (error) => fail(error.message.replace(/^\d+:\d+: /, '')));
  parser.on('text', (piece) => (text += piece));
  parser.on('cdata', (piece) => (text += piece));
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) fail(`elements nest more than ${MAX_DEPTH} deep.`);
    [text, lastTagAt] = ['', parser.position];
    listener.open?.(localName(name), attributes, parser.line);
  });
  parser.on('closetag', ({ name }) => {
    listener.close?.(localName(name), text);
    text = '';
    depth--;
  });
  for await (const chunk of chunks) {
    // Editors and scripts leave blank lines before the declaration, where XML allows none.
    const piece: string = started ? chunk : chunk.trimStart();
    started ||= piece !== '';
    parser.write(piece);
    if (parser.position - lastTagAt > MAX_ROW_CHARACTERS) fail('a value is longer than 64 MiB.');
    yield take();
  }
  parser.close();
  yield take();
}

export async function parseWholeXml(chunks: AsyncIterable<string>, listener: XmlListener): Promise<void> {
  const steps = parseXml(chunks, listener, () => undefined);
  while (!(await steps.next()).done);
}
