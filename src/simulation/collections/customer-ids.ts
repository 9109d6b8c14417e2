import { NumberColumn } from "./column.js";
import { Ring } from "./ring.js";

/** Issues the ids by which waiting customers are known. */
export interface CustomerIds {
  issue(now: number): number;
  arrivalOf(customer: number): number;
  /** The id may then be issued to another customer. */
  release(customer: number): void;
}

/** Where nothing but its arrival time is kept about a customer, that time serves as its id. */
export class ArrivalTimeIds implements CustomerIds {
  issue(now: number): number {
    return now;
  }

  arrivalOf(customer: number): number {
    return customer;
  }

  release(): void {}
}

/**
 * Small integers, distinct among the customers who hold one, so that any part can use them to index a `NumberColumn`.
 */
export class RecycledIds implements CustomerIds {
  private readonly arrivals = new NumberColumn();
  private readonly released = new Ring();
  private issued = 0;

  issue(now: number): number {
    const customer = this.released.size > 0 ? this.released.pop() : this.issued++;
    this.arrivals.set(customer, now);
    return customer;
  }

  arrivalOf(customer: number): number {
    return this.arrivals.get(customer);
  }

  release(customer: number): void {
    this.released.push(customer);
  }
}
