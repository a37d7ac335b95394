/**
 * Keeps what a formula chooses as it runs within the account's view. What a field's own formula names needs no check
 * here: ts/engine/accounts/schema-view.ts hides a calculation along with anything that it reads, and auto-entry.ts
 * refuses to fill a field from a hidden one.
 */
import { excerpt, SqlError } from '../../model/errors.js';
import type { Route } from '../../model/graph.js';
import { type BaseTable, type Field, quoteName, type Schema } from '../../model/schema.js';
import type { ListItems } from '../../model/solution.js';
import type { PartEnvironment } from './part-environment.js';
import type { Target, Viewpoint } from './viewpoint.js';

export class Access {
  /** Set while a field is worked out that the account cannot see, and that so gives nothing away. */
  isLifted = false;
  private readonly shown: ReadonlyMap<number, BaseTable>;

  constructor(
    private readonly view: Schema,
    private readonly whole: Schema,
  ) {
    this.shown = new Map(view.tables.map((table) => [table.id, table]));
  }

  get schema(): Schema {
    return this.isLifted ? this.whole : this.view;
  }

  get hidesAny(): boolean {
    return this.schema.view?.hidesNames ?? false;
  }

  seesTable(table: Pick<BaseTable, 'id'>): boolean {
    return !this.hidesAny || this.shown.has(table.id);
  }

  sees(table: Pick<BaseTable, 'id'>, field: Pick<Field, 'id'>): boolean {
    return !this.hidesAny || (this.shown.get(table.id)?.fields.some(({ id }) => id === field.id) ?? false);
  }

  mayDelete(table: BaseTable): boolean {
    return !this.view.view || (this.shown.get(table.id)?.access?.rights.includes('delete') ?? false);
  }

  /** A name that is hidden and one that does not exist get the very same refusal. */
  checkNamed(target: Target | undefined, from: Viewpoint, name: string): void {
    if (this.hidesAny && !(target && this.seesTarget(target, from.part)))
      throw this.refusal(`field ${quoteName(excerpt(name))}`);
  }

  seesList(part: PartEnvironment, items: ListItems): boolean {
    if (!this.hidesAny || items.kind !== 'field') return true;
    const { first, sortedBy = first, relatedTo = first.occurrence } = items;
    const route = part.graph.route(relatedTo, first.occurrence) ?? [];
    const targets = [first, sortedBy].map((place) => part.viewpoint(first.occurrence).resolve(place));
    return this.seesRoute(route, part) && targets.every((target) => target && this.seesTarget(target, part));
  }

  refusal(what: string): SqlError {
    const set = `The privilege set ${quoteName(this.view.view!.privilegeSet)}`;
    return new SqlError(
      'notPermitted',
      `A formula names no ${what} that it can read. ${set} may not see every table and field.`,
    );
  }

  private seesTarget({ table, definition, route }: Target, part: PartEnvironment): boolean {
    return this.sees(table, definition) && this.seesRoute(route, part);
  }

  /** Which records are related, and in what order, tells of the fields that decide it. */
  private seesRoute(route: Route, part: PartEnvironment): boolean {
    if (typeof route === 'string') return false;
    return route.every(
      ({ from, to, side, conditions }) =>
        this.seesTable(to) &&
        conditions.every((condition) => this.sees(from, condition.from) && this.sees(to, condition.to)) &&
        (side.sort ?? []).every(
          (key) =>
            key.occurrence === side.occurrence &&
            this.sees(to, { id: key.field }) &&
            this.seesOrder(key.valueList, part),
        ),
    );
  }

  private seesOrder(valueList: number | undefined, part: PartEnvironment): boolean {
    const list = part.graph.part.valueLists.find(({ id }) => id === valueList);
    return list === undefined || list.items.kind === 'custom';
  }
}
