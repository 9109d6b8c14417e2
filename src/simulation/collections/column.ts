import { lengthened } from "./lengthened.js";

/** A growing array of numbers under small integer indices, such as the ids of the customers present. */
export class NumberColumn {
  /** It is replaced as it grows. */
  values = new Float64Array(16);

  /** Only for an index that has been set. */
  get(index: number): number {
    return this.values[index];
  }

  set(index: number, value: number): void {
    if (index >= this.values.length) this.values = lengthened(this.values, 2 * index);
    this.values[index] = value;
  }
}
