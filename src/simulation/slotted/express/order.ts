import { NumberedTickets } from "../../collections/customer-ids.js";
import { Ring } from "../../collections/ring.js";
import type { Ledger } from "../../ledger.js";
import type { WaitingLine } from "../../lines/line.js";
import type { Ranks } from "../arrivals/source.js";
import type { Watcher } from "../watcher.js";
import type { Greeter } from "./receive.js";

/** Says whose each service is. */
export interface ServiceOrder extends Greeter {
  /** Whether `admit` must be called. */
  readonly meetsArrivals: boolean;
  /** When the customers came who have the starts of the ledger from entry `first` on. */
  assign(ledger: Ledger, first: number): Float64Array;
}

/** Space for what `assign` gives, which its next call overwrites. */
export class Served {
  private arrivals = new Float64Array(0);

  of(count: number): Float64Array {
    if (count > this.arrivals.length) this.arrivals = new Float64Array(2 * count);
    return this.arrivals.subarray(0, count);
  }
}

export class ArrivalOrder implements ServiceOrder {
  readonly meetsArrivals = false;

  admit(): void {}

  assign({ arrivals, scheduled }: Ledger, first: number): Float64Array {
    return arrivals.subarray(first, scheduled);
  }
}

/** Customers are followed one by one, by a watcher. */
export class WatchedOrder implements ServiceOrder {
  readonly meetsArrivals = true;
  private readonly line: WaitingLine | undefined;
  private readonly ranks: Ranks;
  private readonly watcher: Watcher;
  private readonly served = new Served();
  private readonly tickets = new NumberedTickets();
  /** Those who have been admitted but have not yet joined the line, and their classes. */
  private readonly pending = new Ring();
  private readonly pendingRanks = new Ring();

  /** Without a `line`, customers are served in order of arrival. */
  constructor(line: WaitingLine | undefined, ranks: Ranks, watcher: Watcher) {
    this.line = line;
    this.ranks = ranks;
    this.watcher = watcher;
  }

  admit(slot: number, count: number): void {
    for (let i = 0; i < count; i++) {
      const rank = this.ranks.next() | 0;
      const customer = this.tickets.issue(slot);
      this.pending.push(customer);
      if (this.line !== undefined) this.pendingRanks.push(rank);
      this.watcher.admitted(customer, rank, slot);
    }
  }

  assign(ledger: Ledger, first: number): Float64Array {
    const { line, pending, tickets, watcher } = this;
    const { starts, departures, scheduled } = ledger;
    const arrivals = this.served.of(scheduled - first);
    for (let entry = first; entry < scheduled; entry++) {
      const now = starts[entry];
      const customer = (line === undefined ? pending.shift() : this.fromLine(line, ledger, now)) | 0;
      const arrival = tickets.arrivalOf(customer);
      arrivals[entry - first] = arrival;
      watcher.started(customer, arrival, now, departures[entry]);
      tickets.withdraw(customer);
    }
    return arrivals;
  }

  private fromLine(line: WaitingLine, { arrivals, arrived }: Ledger, now: number): number {
    const { pending, pendingRanks } = this;
    for (let entry = arrived - pending.size; arrivals[entry] <= now; entry++) {
      line.add(pending.shift(), pendingRanks.shift() | 0, arrivals[entry]);
    }
    return line.take(now);
  }
}
