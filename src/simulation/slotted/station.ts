import type { CyclePhase } from "../../scenario/measures/measure.js";
import type { Tickets } from "../collections/customer-ids.js";
import { Ring } from "../collections/ring.js";
import { limitPresent } from "../kernel.js";
import type { WaitingLine } from "../lines/line.js";
import type { Ranks } from "./arrivals/source.js";
import type { Pace } from "./pace.js";
import type { Servers } from "./servers.js";
import type { ServiceTimes } from "./service-times.js";
import type { Power, Startable } from "./state.js";
import type { Watcher } from "./watcher.js";

export interface StationParts {
  /** Waiting places; Infinity for no limit. */
  readonly capacity: number;
  readonly tickets: Tickets;
  readonly line: WaitingLine;
  readonly servers: Servers;
  readonly times: ServiceTimes;
  readonly pace: Pace;
  readonly watcher: Watcher;
}

/** The waiting room and the servers. The kernel says when customers come and go, and a start rule when they are served. */
export class Station implements Startable {
  waiting = 0;
  serving = 0;
  power: Power = "on";
  readonly line: WaitingLine;
  readonly servers: Servers;
  readonly pace: Pace;
  private readonly capacity: number;
  private readonly tickets: Tickets;
  private readonly times: ServiceTimes;
  private readonly watcher: Watcher;
  private readonly batch = new Ring();

  constructor(parts: StationParts) {
    this.line = parts.line;
    this.servers = parts.servers;
    this.pace = parts.pace;
    this.capacity = parts.capacity;
    this.tickets = parts.tickets;
    this.times = parts.times;
    this.watcher = parts.watcher;
  }

  get present(): number {
    return this.waiting + this.serving;
  }

  get freeServers(): number {
    return this.servers.count - this.servers.busy;
  }

  get phase(): CyclePhase {
    if (this.serving > 0) return "busy";
    return this.waiting > 0 ? "accumulating" : "empty";
  }

  /** The arrivals of the slot that ends `now`. Only the places that were free when it began are open to them. */
  receive(now: number, count: number, ranks: Ranks): void {
    for (let i = 0; i < count; i++) {
      const rank = ranks.next() | 0;
      if (this.waiting < this.capacity) {
        limitPresent(++this.waiting + this.serving);
        const customer = this.tickets.issue(now);
        this.line.add(customer, rank, now);
        this.watcher.admitted(customer, rank, now);
      } else {
        this.watcher.refused(rank, now);
      }
    }
  }

  /** Ends the service that is due first. */
  release(): void {
    const customers = this.servers.release();
    this.serving -= customers;
    this.watcher.ended(this, customers);
  }

  startOne(now: number): void {
    const customer = this.line.take(now);
    const end = this.occupy(now, this.times.ofCustomer(customer), 1);
    this.seeOff(customer, now, end);
  }

  startBatch(now: number, size: number): void {
    const { batch } = this;
    while (batch.size < size) batch.push(this.line.take(now));
    const end = this.occupy(now, this.times.ofBatch(batch), size);
    while (batch.size > 0) this.seeOff(batch.shift(), now, end);
    this.watcher.batchStarted(size, now, end);
  }

  private occupy(now: number, work: number, customers: number): number {
    const end = this.pace.endOf(now, work);
    this.servers.occupy(end, customers);
    this.waiting -= customers;
    this.serving += customers;
    return end;
  }

  private seeOff(customer: number, now: number, end: number): void {
    this.watcher.started(customer, this.tickets.arrivalOf(customer), now, end);
    this.tickets.withdraw(customer);
  }
}
