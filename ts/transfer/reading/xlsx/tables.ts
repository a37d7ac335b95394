/** The tables that a sheet declares. */
import { parseWholeXml } from '../xml/xml-events.js';
import type { Archive } from './archive.js';
import { readRelationships, type Sheet } from './workbook.js';

/** The cells of a table's totals row. Rows and columns count from 1. */
export interface TotalsRow {
  readonly row: number;
  readonly firstColumn: number;
  readonly lastColumn: number;
}

export function columnNumber(reference: string): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference)?.[0];
  return letters ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) : undefined;
}

export async function readTotalsRows(archive: Archive, sheet: Sheet): Promise<TotalsRow[]> {
  const found: TotalsRow[] = [];
  for (const { type, part } of await readRelationships(archive, sheet.part)) {
    if (type !== 'table') continue;
    await parseWholeXml(archive.read(part), {
      open(name, { ref = '', totalsRowCount = '0' }) {
        const [, first = '', last = '', row] = /^([A-Z]{1,3})\d+:([A-Z]{1,3})(\d+)$/.exec(ref) ?? [];
        if (name !== 'table' || totalsRowCount === '0' || row === undefined) return;
        found.push({ row: Number(row), firstColumn: columnNumber(first)!, lastColumn: columnNumber(last)! });
      },
    });
  }
  return found;
}
