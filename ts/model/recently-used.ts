/** A cache that forgets what was used longest ago, once the costs of its entries pass a budget. */
export class RecentlyUsed<Value, Key = string> {
  private readonly entries = new Map<Key, { value: Value; cost: number; isUsed: boolean }>();
  private cost = 0;

  constructor(
    private readonly budget: number,
    private readonly onForget?: (value: Value) => void,
  ) {}

  get(key: Key): Value | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.isUsed = true;
    return entry?.value;
  }

  forget(key: Key): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    this.cost -= entry.cost;
    this.onForget?.(entry.value);
  }

  set(key: Key, value: Value, cost: number): void {
    this.forget(key);
    if (cost > this.budget / 4) return this.onForget?.(value);
    this.entries.set(key, { value, cost, isUsed: false });
    this.cost += cost;
    // An entry that was used since it came round last goes to the back instead, so that a hit costs no reordering.
    for (const [oldest, entry] of this.entries) {
      if (this.cost <= this.budget) break;
      if (!entry.isUsed) this.forget(oldest);
      else if (this.entries.delete(oldest)) this.entries.set(oldest, { ...entry, isUsed: false });
    }
  }

  clear(): void {
    for (const { value } of this.entries.values()) this.onForget?.(value);
    this.entries.clear();
    this.cost = 0;
  }
}
