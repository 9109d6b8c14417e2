/** Values that are made on first use and then found again by name. */
export class NamedCache {
  private readonly values = new Map<string, unknown>();

  once<T>(name: string, make: () => T): T {
    const known = this.values.get(name);
    if (known !== undefined) return known as T;
    if (!this.values.has(name)) this.values.set(name, make());
    return this.values.get(name) as T;
  }

  /** The objects among the values made so far. */
  get objects(): object[] {
    return [...this.values.values()].filter((value) => typeof value === "object" && value !== null);
  }
}
