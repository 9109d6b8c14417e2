import { Column } from "./column.js";
import { Ring } from "./ring.js";

/** The numbers by which waiting customers are known. */
export interface Tickets {
  issue(now: number): number;
  arrivalOf(customer: number): number;
  /** The number may then go to somebody else. */
  withdraw(customer: number): void;
}

/** Where nothing but its time of arrival is kept about a customer, that time is its number. */
export class TimeStamps implements Tickets {
  issue(now: number): number {
    return now;
  }

  arrivalOf(customer: number): number {
    return customer;
  }

  withdraw(): void {}
}

/** Small whole numbers, distinct among those who hold one, under which any part can keep a `Column` of its own. */
export class NumberedTickets implements Tickets {
  private readonly arrivals = new Column();
  private readonly returned = new Ring();
  private printed = 0;

  issue(now: number): number {
    const customer = this.returned.size > 0 ? this.returned.pop() : this.printed++;
    this.arrivals.set(customer, now);
    return customer;
  }

  arrivalOf(customer: number): number {
    return this.arrivals.get(customer);
  }

  withdraw(customer: number): void {
    this.returned.push(customer);
  }
}
