/** Spreads what each formula lacks, and what makes it vary, to the formulas that read its field. */
import { type BaseTable, type Field, quoteName, type Schema, withTables } from './schema.js';
import type { Dependencies, FieldIds } from './solution.js';

/** What an unstored calculation, a stored one or a file's summary rests on. */
export function dependenciesOf(table: Pick<BaseTable, 'id'>, field: Field): Dependencies | undefined {
  const { calculation, summary, unstored } = field;
  return summary && unstored ? { reads: [[table.id, summary.field]], triggers: [], usesFoundSet: true } : calculation;
}

/** Every formula and lookup that a field has. */
export function rulesOf(table: Pick<BaseTable, 'id'>, field: Field): Dependencies[] {
  const rules = [dependenciesOf(table, field), field.entry?.lookup, field.entry?.formula, field.validation?.formula];
  return rules.filter((rule) => rule !== undefined);
}

/** The fields as they stand while the needs spread. */
class Fields {
  readonly byKey = new Map<string, { table: BaseTable; field: Field }>();

  constructor(schema: Schema) {
    for (const table of schema.tables) for (const field of table.fields) this.put(table, field);
  }

  put(table: BaseTable, field: Field): void {
    this.byKey.set(`${table.id} ${field.id}`, { table, field });
  }

  find([table, field]: FieldIds): { table: BaseTable; field: Field } | undefined {
    return this.byKey.get(`${table} ${field}`);
  }

  /** Gives `rule` itself where it gains nothing. */
  settled<Rule extends Dependencies>(owner: BaseTable, rule: Rule): Rule {
    let { needs, isVolatile, usesFoundSet } = rule;
    if (owner.link) needs ??= `the table ${quoteName(owner.name)}, and its rows are in another ODBC source`;
    for (const ids of rule.reads) {
      const { table, field } = this.find(ids) ?? {};
      if (!table || !field) needs ??= 'a table that was dropped';
      else if (table.link) needs ??= `the table ${quoteName(table.name)}, and its rows are in another ODBC source`;
      else if (field.unavailable !== undefined) needs ??= `the unavailable field ${quoteName(field.name)}`;
      const inner = table && field?.unstored ? dependenciesOf(table, field) : undefined;
      isVolatile ||= inner?.isVolatile;
      usesFoundSet ||= table === owner ? inner?.usesFoundSet : undefined;
    }
    const isSame = needs === rule.needs && isVolatile === rule.isVolatile && usesFoundSet === rule.usesFoundSet;
    return isSame ? rule : { ...rule, needs, isVolatile, usesFoundSet };
  }
}

function settledValue(fields: Fields, table: BaseTable, field: Field): Field {
  const before = dependenciesOf(table, field);
  if (!before || field.unavailable !== undefined) return field;
  const calculation = field.calculation && fields.settled(table, field.calculation);
  const { needs } = calculation ?? fields.settled(table, before);
  if (!field.unstored || needs === undefined)
    return calculation === field.calculation ? field : { ...field, calculation };
  // A global calculation still has its saved result.
  return { ...field, calculation, ...(field.global ? { unstored: undefined } : { unavailable: `it needs ${needs}` }) };
}

function settledRules(fields: Fields, table: BaseTable, field: Field): Field {
  const { entry, validation } = field;
  if (!entry && !validation) return field;
  const settle = <Rule extends Dependencies>(rule: Rule | undefined): Rule | undefined =>
    rule && fields.settled(table, rule);
  return {
    ...field,
    entry: entry && { ...entry, lookup: settle(entry.lookup), formula: settle(entry.formula) },
    validation: validation && { ...validation, formula: settle(validation.formula) },
  };
}

/** An unstored field that needs anything becomes unavailable. Any other formula that does is no longer run. */
export function withSettledNeeds(schema: Schema): Schema {
  const fields = new Fields(schema);
  const readers = new Map<string, string[]>();
  for (const [key, { table, field }] of fields.byKey)
    for (const ids of dependenciesOf(table, field)?.reads ?? [])
      (readers.get(ids.join(' ')) ?? readers.set(ids.join(' '), []).get(ids.join(' '))!).push(key);
  const waiting = [...fields.byKey.keys()];
  // The loop also visits what it adds. A field only ever gains needs and traits, so it ends.
  for (const key of waiting) {
    const { table, field } = fields.byKey.get(key)!;
    const settled = settledValue(fields, table, field);
    if (settled === field) continue;
    fields.put(table, settled);
    for (const reader of readers.get(key) ?? []) waiting.push(reader);
  }
  const settledTable = (table: BaseTable): BaseTable => ({
    ...table,
    fields: table.fields.map(({ id }) => settledRules(fields, table, fields.find([table.id, id])!.field)),
  });
  return withTables(schema, schema.tables.map(settledTable));
}

/** The names of the fields whose formula or lookup works in `before`, and no longer in `after`. */
export function newlyBroken(before: Schema, after: Schema): string[] {
  const earlier = new Fields(before);
  const countWorking = (table: BaseTable, field: Field): number =>
    field.unavailable === undefined ? rulesOf(table, field).filter(({ needs }) => needs === undefined).length : 0;
  return after.tables.flatMap((table) =>
    table.fields
      .filter(
        (field) => countWorking(table, field) < countWorking(table, earlier.find([table.id, field.id])?.field ?? field),
      )
      .map((field) => `${quoteName(table.name)}.${quoteName(field.name)}`),
  );
}
