import { lengthened } from "./lengthened.js";

/** One number for each of a set of small whole indices, such as the customers present. It grows as needed. */
export class NumberColumn {
  private values = new Float64Array(16);

  /** Only for an index that has been set. */
  get(index: number): number {
    return this.values[index];
  }

  set(index: number, value: number): void {
    if (index >= this.values.length) this.values = lengthened(this.values, 2 * index);
    this.values[index] = value;
  }
}
