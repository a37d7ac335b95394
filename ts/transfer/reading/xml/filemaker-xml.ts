/** Reads FileMaker's XML exports. */
import { ExportError } from '../export-error.js';
import type { ExportOptions } from '../export-options.js';
import type { Progress, RawRow, RawTable } from '../raw-table.js';
import { openTextFile, readHead, readText, type TextFile } from '../text/text-file.js';
import { type Grammar, grammarFor } from './grammars.js';
import { parseXml, type XmlListener } from './xml-events.js';

/** Yields the grammar after each chunk, once the root element has shown which it is. */
async function* parse(file: TextFile, onProgress?: Progress): AsyncGenerator<Grammar> {
  let grammar: Grammar | undefined;
  const listener: XmlListener = {
    open: (name, attributes, line) => (grammar ??= grammarFor(name)).open(name, attributes, line),
    close: (name, text) => grammar?.close(name, text),
  };
  for await (const found of parseXml(readText(file, onProgress), listener, () => grammar)) if (found) yield found;
}

async function* readRows(file: TextFile, onProgress?: Progress): AsyncGenerator<RawRow[]> {
  for await (const { rows } of parse(file, onProgress)) yield rows.splice(0);
}

/** A declaration that can be read byte by byte is wrong if it says UTF-16. One that says UTF-8 is checked anyway. */
function declaredEncoding(path: string): string | undefined {
  const name = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(readHead(path).toString('latin1'))?.[1];
  return name === undefined || /^utf/i.test(name) ? undefined : name;
}

export async function openFileMakerXml(path: string, options: ExportOptions): Promise<RawTable> {
  const file = await openTextFile(path, options.encoding ?? declaredEncoding(path));
  for await (const { metadataRead, table, columns, dateOrder, dateFormat } of parse(file)) {
    if (!metadataRead || columns.length === 0) continue;
    return {
      name: table || undefined,
      columns,
      dateOrder,
      // Where dates have dots, 1.234 is often a thousand and more.
      likelyDecimal: dateFormat.includes('.') ? undefined : 'point',
      notes: file.notes,
      read: (onProgress) => readRows(file, onProgress),
    };
  }
  throw new ExportError('The XML defines no fields.');
}
