import { NumberColumn } from "./column.js";

export const NOBODY = -1;

/** Numbered customers in order of arrival, whatever the order in which they leave: a doubly linked list. */
export class ArrivalOrderList {
  oldest = NOBODY;
  newest = NOBODY;
  private readonly older = new NumberColumn();
  private readonly newer = new NumberColumn();

  add(customer: number): void {
    this.link(this.newest, customer);
    this.link(customer, NOBODY);
  }

  remove(customer: number): void {
    this.link(this.older.get(customer), this.newer.get(customer));
  }

  /** Who came just before. */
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
