/** What the formulas of one FileMaker file can reach: its graph, its custom functions, and the connection. */
import type {
  ConnectionSelector,
  CustomFunction,
  DesignFunction,
  Environment,
  SqlAnswer,
} from '../../calculation/environment.js';
import { evaluate, type Formula, fromCell, numberValue, textValue, type Value } from '../../calculation/index.js';
import type { EvaluationOptions } from '../../calculation/running/evaluation.js';
import { customFunctions } from '../../filemaker/formulas.js';
import { Graph, type Hop } from '../../model/graph.js';
import type { Locale } from '../../model/schema.js';
import { FULL_ACCESS, isBuiltIn } from '../accounts/privilege-sets.js';
import type { Calculator } from './calculator.js';
import { designAnswer } from './design-functions.js';
import { Matcher } from './matcher.js';
import { NestedSql } from './nested-sql.js';
import type { RecordContext } from './record-context.js';
import { Viewpoint } from './viewpoint.js';

/** A host's paths are none of a client's business. */
function filePath(path: string | undefined, isHosted: boolean): string | undefined {
  return path === undefined || isHosted ? undefined : `file:/${path.replaceAll('\\', '/').replace(/^\//, '')}`;
}

export class PartEnvironment implements Environment {
  readonly graph: Graph;
  readonly name: string;
  readonly locale: Locale;
  readonly customFunction: (idOrName: number | string) => CustomFunction | undefined;
  readonly matchers = new Map<Hop, Matcher>();
  private readonly viewpoints = new Map<number, Viewpoint>();
  private readonly hiddenVariables = new Map<string, Value>();
  private sql: NestedSql | undefined;
  /** The record of the formula that is running. */
  private record: RecordContext | undefined;

  constructor(
    private readonly calculator: Calculator,
    readonly number: number,
  ) {
    const { schema } = calculator;
    this.graph = new Graph(schema, number);
    this.name = number === 0 ? schema.name : this.graph.part.name;
    this.locale = this.graph.part.locale;
    this.customFunction = customFunctions(this.graph.part);
  }

  /** A hidden field's formula has `$$` variables of its own, or it could pass on what it reads. */
  get globalVariables(): Map<string, Value> {
    const { access, session } = this.calculator;
    return access.isLifted ? this.hiddenVariables : session.variablesOf(this.number);
  }

  viewpoint(occurrence: number): Viewpoint {
    return (
      this.viewpoints.get(occurrence) ??
      this.viewpoints.set(occurrence, new Viewpoint(this, occurrence)).get(occurrence)!
    );
  }

  matcher(hop: Hop): Matcher {
    const matcher = this.matchers.get(hop);
    return (
      matcher ??
      this.matchers.set(hop, new Matcher(this.calculator, hop, this.viewpoint(hop.side.occurrence))).get(hop)!
    );
  }

  lacking(need: string): Error {
    return this.calculator.access.hidesAny
      ? this.calculator.access.refusal('table')
      : this.calculator.refusal(`it needs ${need}`);
  }

  evaluate(formula: Formula, options: EvaluationOptions & { readonly record: RecordContext }): Value {
    const outer = this.record;
    this.record = options.record;
    try {
      return evaluate(formula, this, options);
    } finally {
      this.record = outer;
    }
  }

  get(selector: ConnectionSelector): Value | undefined {
    if (selector === 'CurrentTimestamp') return fromCell(this.calculator.inputs.now(), 'timestamp', this.locale);
    const answer = this.answer(selector);
    return typeof answer === 'number' ? numberValue(answer) : answer === undefined ? undefined : textValue(answer);
  }

  design(name: DesignFunction, args: readonly string[]): Value | undefined {
    return designAnswer(this.calculator, this, this.record, name, args);
  }

  executeSql(sql: string, parameters: readonly Value[]): SqlAnswer {
    return (this.sql ??= new NestedSql(this.calculator, this)).run(sql, parameters);
  }

  checkProgress(): void {
    this.calculator.checkProgress();
  }

  private answer(selector: Exclude<ConnectionSelector, 'CurrentTimestamp'>): string | number | undefined {
    const { settings } = this.calculator.session.host;
    const { file } = this.graph.part;
    const row = this.record?.row;
    switch (selector) {
      case 'FileName':
        return this.name;
      case 'FilePath':
        return filePath(file?.path, settings.isHosted);
      case 'FileSize':
        return file?.size;
      case 'AccountName':
      case 'UserName':
        return settings.user;
      case 'AccountPrivilegeSetName':
      case 'CurrentPrivilegeSetName': {
        const set = settings.privileges ?? FULL_ACCESS;
        return isBuiltIn(set) ? `[${set.name}]` : set.name;
      }
      case 'RecordID':
        return row?.id;
      case 'RecordModificationCount':
        return row?.modCount;
      case 'RecordNumber':
      case 'ActiveRecordNumber':
        return row && this.record!.foundSet.positionOf(row.id) + 1;
      case 'FoundCount':
        return row && this.record!.foundSet.size;
      case 'TotalRecordCount':
        return row && this.calculator.allOf(row.rows).size;
    }
  }
}
