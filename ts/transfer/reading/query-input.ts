/** The rows of a query at another source, as an import reads them. */
import type { Fetched } from '../../external/client/addon.js';
import type { Source } from '../../external/client/source.js';
import { distinctName } from '../../external/linking/shadow-tables.js';
import { readerOf } from '../../external/running/reading.js';
import { type QueryColumn, runUserQuery } from '../../external/user-query.js';
import { UserError } from '../../model/errors.js';
import type { FieldKind } from '../../model/schema.js';
import type { Cell, IntegerCell } from '../../model/values/cells.js';
import { valueText } from '../../model/values/value-text.js';
import { DateValue, DecimalValue, TimestampValue, TimeValue, type Value } from '../../protocol/values.js';
import { advice, option, TransferError } from '../advice.js';
import type { Input, InputRow } from '../loading/input.js';

function valueOf(cell: Cell, kind: FieldKind): Value {
  if (cell === null || typeof cell === 'string') return cell;
  if (kind === 'number') return Buffer.isBuffer(cell) ? new DecimalValue(cell.toString('latin1')) : cell;
  if (kind === 'date') return new DateValue(cell as number);
  return new (kind === 'time' ? TimeValue : TimestampValue)(BigInt(cell as IntegerCell));
}

/** A field of another kind gets the source's own text, and reads it as it would a file's. */
function converter(
  { name, form, type, decode }: QueryColumn,
  target: FieldKind,
  onCut: (message: string) => void,
): (value: Fetched) => Value {
  if (form === 'bytes') return target === 'container' ? (value) => value : valueText;
  if (type.kind !== target) return (value) => decode(value) || null;
  const read = readerOf({ label: name, form }, {}, onCut);
  return (value) => valueOf(read(decode(value)), target);
}

export function queryInput(source: Source, query: string, onProgress: (rows: number) => void): Input {
  const { columns, stream } = runUserQuery(source, query);
  if (columns.length === 0) throw new UserError('The statement gives no rows. To send it, use `fmsql execute`.');
  const fetchAs = Uint8Array.from(columns, (column) => column.fetchAs);
  const taken = new Set<string>();
  const cuts = new Set<string>();
  return {
    named: true,
    notesOnValues: () => [...cuts],
    columns: columns.map(({ name, form, type }, at) => ({
      name: distinctName(name || `Column ${at + 1}`, taken, String),
      kind: type.kind,
      integer: form === 'integer' || form === 'bits',
      repetitions: 1,
    })),
    *read(wanted) {
      const converters = wanted.map(({ column, kind }) =>
        converter(columns[column]!, kind, (message) => cuts.add(message)),
      );
      for (let values: Fetched[], count = 0; (values = stream.next(fetchAs)).length > 0;) {
        const rows: InputRow[] = [];
        for (let at = 0; at < values.length; at += columns.length) {
          const place = `Row ${++count}`;
          try {
            rows.push({ place, values: wanted.map(({ column }, nth) => converters[nth]!(values[at + column]!)) });
          } catch (error) {
            const reason = (error as Error).message.replace(/^.*?: | Mend the value.*/g, '');
            throw new TransferError(
              advice`${place}: ${reason} Convert it in the query, or use ${option('type', 'COLUMN=text')}.`,
            );
          }
        }
        onProgress(count);
        yield rows;
      }
    },
  };
}
