/** What reading a FileMaker file found, and what it could not carry over. */

const HEADINGS = {
  computed: 'Unstored calculations and summaries, which have no values in the file',
  unknown: 'Fields of an unknown type, whose values were not read',
  frozen: 'Stored calculations, which keep their results but are not calculated again',
  automatic: 'Auto-enter options that no longer apply',
  broken: 'Rules of uniqueness or length that no longer apply, as the data breaks them',
  elsewhere: 'Table occurrences whose base tables are not in the file',
  relationships: 'Relationships that do not fit a foreign key',
};

export interface TableSummary {
  readonly name: string;
  readonly fields: number;
  readonly rows: number;
}

export class Report {
  readonly tables: TableSummary[] = [];
  readonly notes: string[] = [];
  private readonly names = new Map<string, string[]>();

  note(sentence: string): void {
    this.notes.push(sentence);
  }

  list(kind: keyof typeof HEADINGS, name: string): void {
    const names = this.names.get(kind) ?? [];
    this.names.set(kind, names);
    names.push(name);
  }

  get lists(): { heading: string; names: readonly string[] }[] {
    return Object.entries(HEADINGS).flatMap(([kind, heading]) => {
      const names = this.names.get(kind);
      return names ? { heading, names } : [];
    });
  }
}
