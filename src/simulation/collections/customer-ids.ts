import { NumberColumn } from "./column.js";
import { Ring } from "./ring.js";

/** The numbers by which waiting customers are known. */
export interface CustomerIds {
  issue(now: number): number;
  arrivalOf(customer: number): number;
  /** The number may then go to somebody else. */
  release(customer: number): void;
}

/** Where nothing but its time of arrival is kept about a customer, that time is its number. */
export class ArrivalTimeIds implements CustomerIds {
  issue(now: number): number {
    return now;
  }

  arrivalOf(customer: number): number {
    return customer;
  }

  release(): void {}
}

/** Small whole numbers, distinct among those who hold one, under which any part can keep a `Column` of its own. */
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
