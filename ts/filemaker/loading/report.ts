/** What reading a FileMaker file found, and what it could not carry over. */

const HEADINGS = {
  unavailable: 'Fields that have no values to give',
  frozen: 'Stored calculations that keep their results, but are not calculated again',
  automatic: 'Auto-enter options that no longer apply',
  broken: 'Validations that no longer apply',
  cascades: 'Relationships that no longer delete related records',
  elsewhere: 'Table occurrences that have no rows to give',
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
