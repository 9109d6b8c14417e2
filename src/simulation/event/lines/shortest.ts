import { Heap } from "heap-js";
import { NOBODY } from "../../collections/arrival-order.js";
import type { Customers } from "../customers.js";
import type { Line } from "./line.js";

interface Entry {
  /** `NOBODY` once the customer has reneged. */
  customer: number;
  readonly remaining: number;
  readonly order: number;
}

/** The entries of those who reneged are dropped once they outnumber the others by this. */
const SLACK = 64;

function byWork(first: Entry, second: Entry): number {
  return first.remaining < second.remaining || (first.remaining === second.remaining && first.order < second.order)
    ? -1
    : 1;
}

/** The least remaining work first, and equal ones in order of arrival. */
export class ShortestLine implements Line {
  private readonly customers: Customers;
  private readonly heap = new Heap<Entry>(byWork);
  /** By customer, where they may renege. */
  private readonly entries: Entry[] | undefined;
  private reneged = 0;

  constructor(customers: Customers, mayRenege: boolean) {
    this.customers = customers;
    this.entries = mayRenege ? [] : undefined;
  }

  add(customer: number): void {
    const { remaining, order } = this.customers;
    const entry = { customer, remaining: remaining[customer], order: order[customer] };
    if (this.entries) this.entries[customer] = entry;
    this.heap.add(entry);
  }

  take(): number {
    for (; ; this.reneged--) {
      const { customer } = this.heap.pop() as Entry;
      if (customer !== NOBODY) return customer;
    }
  }

  /** Finding an entry in the heap would take a search, so it stays there until its turn comes. */
  remove(customer: number): void {
    (this.entries as Entry[])[customer].customer = NOBODY;
    if (2 * ++this.reneged <= this.heap.length + SLACK) return;
    this.heap.init(this.waiting());
    this.reneged = 0;
  }

  putBack(customer: number): void {
    this.add(customer);
  }

  contents(): number[] {
    return this.waiting()
      .sort(byWork)
      .map(({ customer }) => customer);
  }

  private waiting(): Entry[] {
    return this.heap.toArray().filter(({ customer }) => customer !== NOBODY);
  }
}
