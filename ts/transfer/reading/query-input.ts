/** The rows of a query at another source, as an import reads them. */
import type { DescribedColumn, Fetched } from '../../external/client/addon.js';
import { streamRows } from '../../external/client/row-stream.js';
import { Source } from '../../external/client/source.js';
import { declaredType, describedType } from '../../external/linking/column-types.js';
import { distinctName } from '../../external/linking/shadow-tables.js';
import { readerOf } from '../../external/running/reading.js';
import { UserError } from '../../model/errors.js';
import type { Product } from '../../model/links.js';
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

/** MariaDB sends these as bytes, the highest first. */
const isBitField = ({ typeName }: DescribedColumn, product: Product): boolean =>
  product === 'mysql' && /^bit$/i.test(typeName);

function bitsConverter(target: FieldKind): (value: Fetched) => Value {
  return (value) => {
    const text = value && String(BigInt(`0x0${value.toString('hex')}`));
    return text === null || target !== 'number' ? text : new DecimalValue(text);
  };
}

/** A field of another kind gets the source's own text, and reads it as it would a file's. */
function converter(column: DescribedColumn, target: FieldKind): (value: Fetched) => Value {
  const { form, type } = describedType(column);
  if (form === 'bytes') return target === 'container' ? (value) => value : valueText;
  if (type.kind !== target) return (value) => value || null;
  const read = readerOf({ label: column.name, form });
  return (value) => valueOf(read(value), target);
}

export function queryInput(source: Source, query: string, onProgress: (rows: number) => void): Input {
  const { product } = source;
  const stream = streamRows(source.standardize(), query);
  const { columns } = stream;
  if (columns.length === 0) throw new UserError('The statement gives no rows. To send it, use `fmsql execute`.');
  const hasBits = columns.map((column) => isBitField(column, product));
  const types = columns.map((column, at) => (hasBits[at] ? declaredType('mysql', 'bit') : describedType(column)));
  const isBinary = Uint8Array.from(types, ({ form }, at) => Number(form === 'bytes' || hasBits[at]));
  const taken = new Set<string>();
  return {
    named: true,
    columns: columns.map(({ name }, at) => ({
      name: distinctName(name || `Column ${at + 1}`, taken, String),
      kind: types[at]!.type.kind,
      integer: types[at]!.form === 'integer' || types[at]!.form === 'bits',
      repetitions: 1,
    })),
    *read(wanted) {
      const converters = wanted.map(({ column, kind }) =>
        hasBits[column] ? bitsConverter(kind) : converter(columns[column]!, kind),
      );
      for (let values: Fetched[], count = 0; (values = stream.next(isBinary)).length > 0;) {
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
