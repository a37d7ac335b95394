/** Tells apart names that must not be equal. */

/** An object cannot hold two columns of one name, so the later ones are numbered. */
export function distinctKeys(names: readonly string[]): string[] {
  const taken = new Set(names);
  return names.map((name, at) => {
    if (names.indexOf(name) === at) return name;
    let number = 2;
    while (taken.has(`${name}_${number}`)) number++;
    taken.add(`${name}_${number}`);
    return `${name}_${number}`;
  });
}

/** Hands out names that differ by more than case, as files, sheets and SQL's columns must. */
export class DistinctNames {
  private readonly taken = new Set<string>();

  /** A name that is taken gets a number, as in `Orders (2)`. `longest` counts UTF-16 code units. */
  constructor(private readonly longest = Infinity) {}

  take(wanted: string): string {
    for (let number = 1; ; number++) {
      const suffix = number > 1 ? ` (${number})` : '';
      const name = wanted.slice(0, this.longest - suffix.length).replace(/[\ud800-\udbff]$/, '') + suffix;
      const key = name.normalize('NFC').toUpperCase().toLowerCase();
      if (this.taken.has(key)) continue;
      this.taken.add(key);
      return name;
    }
  }
}
