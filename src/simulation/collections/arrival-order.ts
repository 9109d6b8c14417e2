import { NumberColumn } from "./column.js";

export const NOBODY = -1;

/** A doubly linked list of customer ids in order of arrival. Customers may leave it in any order. */
export class ArrivalOrderList {
  oldest = NOBODY;
  newest = NOBODY;
  private readonly older: NumberColumn;
  private readonly newer: NumberColumn;

  /** Lists that never hold the same id at once may share their links. */
  constructor(older = new NumberColumn(), newer = new NumberColumn()) {
    this.older = older;
    this.newer = newer;
  }

  add(customer: number): void {
    this.link(this.newest, customer);
    this.link(customer, NOBODY);
  }

  remove(customer: number): void {
    this.link(this.older.get(customer) | 0, this.newer.get(customer) | 0);
  }

  /** The customer in the list who arrived just before this one, or `NOBODY`. */
  before(customer: number): number {
    return this.older.get(customer);
  }

  private link(first: number, second: number): void {
    if (first === NOBODY) this.oldest = second;
    else this.newer.set(first, second);
    if (second === NOBODY) this.newest = first;
    else this.older.set(second, first);
  }
}
