/** A database's schema for people and programs: names in place of ids, and nothing that JSON cannot hold. */

export type FieldType = 'text' | 'number' | 'date' | 'time' | 'timestamp' | 'container';

export interface FieldDescription {
  name: string;
  type: FieldType;
  repetitions: number;
  class: 'normal' | 'calculation' | 'summary';
  /** False for a field that is worked out whenever it is read, and for a global. */
  stored: boolean;
  global: boolean;
  /** New values must not be empty. */
  required: boolean;
  serial: boolean;
  /** The strongest index that has this field alone. */
  index?: 'primary' | 'unique' | 'lookup';
  maxLength?: number;
  /** The least and the greatest value that validation allows, as they were typed. */
  range?: [string, string];
  /** The value list that validation holds it to. */
  valueList?: string;
  /** Validation wants a value that another record already has. */
  existing?: boolean;
  /** Validation wants a time of day. */
  timeOfDay?: boolean;
  /** SQL text. */
  default?: string;
  /** By their kind: `Calculation`, `SQL`, `Summary`, `Auto-enter` or `Validation`. */
  formulas?: Record<string, string>;
  comment?: string;
  /** What a reader should know of its values. */
  caveat?: string;
  /** Why it has no values to give. */
  unavailable?: string;
}

/** A base table. SQL reaches it by the name of any of its occurrences. */
export interface TableDescription {
  name: string;
  /** The other FileMaker file that holds it. */
  file?: string;
  /** Its rows are in another ODBC source. */
  linked: boolean;
  /** Absent for a linked table, which is not counted. */
  rows?: number;
  /** The first is the one to use in SQL. */
  occurrences: string[];
  primaryKey: string[];
  fields: FieldDescription[];
  caveat?: string;
}

/** A query that has a name. Its rows are not counted. */
export interface ViewDescription {
  name: string;
  fields: FieldDescription[];
}

export interface OccurrenceDescription {
  name: string;
  /** The base table. Without one, `unavailable` gives the reason. */
  table?: string;
  unavailable?: string;
  /** Where FileMaker draws it in the relationships graph. */
  box?: { left: number; top: number; width: number; height: number; color: string };
}

/** Joins two occurrences. A foreign key has the referring side on the left. */
export interface RelationshipDescription {
  left: string;
  right: string;
  /** Fields of the two sides. The operator `x` matches every record. A field that is not known is `?`. */
  conditions: { left: string; operator: '=' | '<>' | '<' | '<=' | '>' | '>=' | 'x'; right: string }[];
  foreignKey: boolean;
}

export interface ValueListDescription {
  name: string;
  /** The items of a list that was typed in. */
  items?: string[];
  /** The field that any other list takes its items from, if that is known. */
  source?: { occurrence: string; field: string };
}

export interface SchemaDescription {
  name: string;
  tables: TableDescription[];
  views: ViewDescription[];
  occurrences: OccurrenceDescription[];
  relationships: RelationshipDescription[];
  valueLists: ValueListDescription[];
}
