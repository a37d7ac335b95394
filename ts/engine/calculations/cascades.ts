/** Deletes records, and those that the graph's relationships delete with them. */
import { SqlError } from '../../model/errors.js';
import type { Calculator } from './calculator.js';
import type { Matcher } from './matcher.js';
import type { TableRows } from './rows.js';

function cascadesFrom(calculator: Calculator, { table }: TableRows): Matcher[] {
  return (calculator.schema.solution ?? []).flatMap((_, number) => {
    const part = calculator.part(number);
    return part.graph.cascadesFrom(table).flatMap(({ hop }) => (typeof hop === 'string' ? [] : part.matcher(hop)));
  });
}

/** All are found before any is deleted, since a match field may be a calculation over related records. */
export function deleteWithRelated(calculator: Calculator, first: TableRows, ids: readonly number[]): void {
  const doomed = new Map([[first, new Set(ids)]]);
  const waiting = [{ rows: first, ids }];
  // The loop also visits what it adds.
  for (const { rows, ids: some } of waiting) {
    for (const matcher of cascadesFrom(calculator, rows)) {
      const far = calculator.rowsOf(matcher.hop.to);
      const known = doomed.get(far) ?? doomed.set(far, new Set()).get(far)!;
      const added: number[] = [];
      for (const id of some) {
        calculator.tick();
        for (const related of calculator.values.settle(() => matcher.relatedTo(rows.byId(id)!).ids))
          if (known.size < known.add(related).size) added.push(related);
      }
      if (added.length === 0) continue;
      if (!calculator.access.mayDelete(far.table))
        throw new SqlError(
          'notPermitted',
          'Related records would be deleted too, and this privilege set may not delete those.',
        );
      waiting.push({ rows: far, ids: added });
    }
  }
  for (const [rows, all] of doomed) {
    for (const id of all) {
      calculator.tick();
      rows.delete(id);
    }
  }
  calculator.forget((table) => doomed.has(calculator.rowsOf(table)));
}
