import { Column } from "../collections/column.js";
import { Ring } from "../collections/ring.js";
import type { WaitingLine } from "../lines/line.js";
import type { Variates } from "../random/variates.js";
import { type Appointee, TURN } from "./calendar.js";
import type { Customers } from "./customers.js";
import type { Station } from "./station.js";

const GONE = -1;
const SERVED = -2;
/** Stale entries that are put up with before they are cleared out. */
const SLACK = 1024;

/**
 * A waiting line whose customers may give up. One who does stays in the inner line until its turn, and is then passed
 * over; so any order of service can have patience.
 */
export class ImpatientLine implements WaitingLine, Appointee {
  private readonly line: WaitingLine;
  private readonly patience: Variates;
  private readonly customers: Customers;
  /** The serial number of a waiting customer's admission, or what became of it. */
  private readonly standing = new Column();
  private readonly patiences = new Column();
  /** Admitted in the current event, and not yet in the calendar: most start at once. */
  private readonly newcomers = new Ring();
  private admissions = 0;
  private gone = 0;
  private stale = 0;

  constructor(line: WaitingLine, patience: Variates, customers: Customers) {
    this.line = line;
    this.patience = patience;
    this.customers = customers;
  }

  add(customer: number, rank: number, now: number): void {
    this.line.add(customer, rank, now);
    this.standing.set(customer, this.admissions++);
    this.patiences.set(customer, this.patience.next());
    this.newcomers.push(customer);
  }

  take(now: number): number {
    for (;;) {
      const customer = this.line.take(now);
      if (this.standing.get(customer) !== GONE) {
        this.standing.set(customer, SERVED);
        this.stale++;
        return customer;
      }
      this.gone--;
      this.customers.release(customer);
    }
  }

  contents(): number[] {
    return (this.line.contents?.() ?? []).filter((customer) => this.standing.get(customer) !== GONE);
  }

  /** Called after every event, once what can start has started. */
  book({ calendar, now }: Station): void {
    while (this.newcomers.size > 0) {
      const customer = this.newcomers.shift() | 0;
      const serial = this.standing.get(customer);
      if (serial === SERVED) this.stale--;
      else calendar.add(now + this.patiences.get(customer), TURN.patience, this, customer, serial);
    }
    if (this.stale <= SLACK + calendar.size / 2) return;
    calendar.keepOnly((entry) => entry.with !== this || this.standing.get(entry.subject) === entry.detail);
    this.stale = 0;
  }

  ring(station: Station, customer: number, serial: number): void {
    if (this.standing.get(customer) !== serial) {
      this.stale--;
      return;
    }
    this.standing.set(customer, GONE);
    station.abandon(customer);
    if (++this.gone > SLACK + 2 * station.waiting) this.clearOut(station);
  }

  /** Under `lifo` or `priority`, the turn of those at the bottom may never come. */
  private clearOut({ waiting, unitNow, ticks }: Station): void {
    const all = Array.from({ length: waiting + this.gone }, () => this.line.take(unitNow));
    const { customers, standing } = this;
    for (const customer of all.sort((first, second) => standing.get(first) - standing.get(second))) {
      if (standing.get(customer) === GONE) customers.release(customer);
      else this.line.add(customer, customers.rank[customer], customers.since[customer] / ticks);
    }
    this.gone = 0;
  }
}
