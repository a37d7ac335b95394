/** Follows one relationship from one record, as a formula would, for a viewer's links. */
import type { RelatedIds, RelatedRequest } from '../../protocol/related-records.js';
import type { Calculator } from './calculator.js';

/** Gives nothing unless a relationship of the FileMaker graph, which formulas can follow, joins the two directly. */
export function relatedIds(calculator: Calculator, { from, to, rowId, most }: RelatedRequest): RelatedIds | undefined {
  const part = calculator.part(0);
  const [near, far] = [from, to].map((name) => part.graph.nodeNamed(name));
  const route = near && far && part.graph.route(near.id, far.id);
  if (typeof route !== 'object' || route.length !== 1) return undefined;
  const hop = route[0]!;
  const row = calculator.rowsOf(hop.from).byId(rowId);
  const ids = row ? calculator.values.settle(() => part.matcher(hop).relatedTo(row)).ids : [];
  return { rowIds: ids.slice(0, most), total: ids.length };
}
