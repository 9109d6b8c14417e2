import { NumberColumn } from "../collections/column.js";
import { TimeHeap } from "../collections/heap.js";
import { SlottedObserver } from "../slotted/observer.js";
import type { ServiceLaws } from "./service-laws.js";
import type { SlottedServices } from "./slotted-services.js";
import type { SplittingTarget } from "./target.js";
import type { WaitingCustomers } from "./waiting-customers.js";

export interface CounterParts {
  readonly target: SplittingTarget;
  readonly services: SlottedServices;
  readonly laws: ServiceLaws;
  /** Present for waits and delays. */
  readonly waitingCustomers: WaitingCustomers | undefined;
  /** Whether a delay is known only at its end, since the server may go down. */
  readonly atDeparture: boolean;
}

/** Counts the rare event in a slotted queue. */
export class SlottedCounter extends SlottedObserver {
  hits = 0;
  exposure = 0;
  private readonly parts: CounterParts;
  private readonly tokens = new NumberColumn();
  private readonly counted = new NumberColumn();
  /** Keyed by the end of service: the arrival times of the customers who count, and the tokens of all customers. */
  private readonly arrivals = new TimeHeap();
  private readonly leavers = new TimeHeap();

  constructor(parts: CounterParts) {
    super();
    this.parts = parts;
  }

  override admitted(customer: number, classIndex: number, now: number): void {
    const { target, waitingCustomers } = this.parts;
    const counts = +((target.classIndex ?? classIndex) === classIndex);
    if (target.name === "loss") this.exposure += counts;
    if (!waitingCustomers) return;
    this.counted.set(customer, counts);
    this.tokens.set(customer, waitingCustomers.enter(classIndex, now));
  }

  override refused(classIndex: number): void {
    const { target } = this.parts;
    if (target.name === "loss" && (target.classIndex ?? classIndex) === classIndex) this.count(1);
  }

  /**
   * A delay counts with the probability that its service takes it past the limit, so a long service need not be drawn.
   */
  override started(customer: number, arrival: number, now: number, end: number): void {
    const { target, waitingCustomers, services, laws, atDeparture } = this.parts;
    if (!waitingCustomers) return;
    const counts = this.counted.get(customer) === 1;
    if (atDeparture) {
      if (counts) this.arrivals.push(services.clock + end - now, arrival);
      this.leavers.push(services.clock + end - now, this.tokens.get(customer));
      return;
    }
    waitingCustomers.leave(this.tokens.get(customer));
    if (!counts) return;
    const wait = now - arrival;
    if (target.name === "wait") this.count(+(wait > target.limit));
    else this.count(laws.ofSize(services.size).chanceBeyond(Math.floor(target.limit) - wait));
  }

  override ended(): void {
    this.parts.services.end();
  }

  /** Called after every boundary, where delays count at departure. */
  countDepartures(now: number): void {
    const { target, waitingCustomers, services } = this.parts;
    while (this.arrivals.earliest <= services.clock) this.count(+(now - this.arrivals.pop() > target.limit));
    while (this.leavers.earliest <= services.clock) waitingCustomers?.leave(this.leavers.pop());
  }

  private count(hit: number): void {
    this.hits += hit;
    this.exposure++;
  }
}
