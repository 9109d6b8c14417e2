import { NumberColumn } from "../collections/column.js";
import { EventObserver, type Fate } from "../event/observer.js";
import type { EventStationView } from "../event/station-view.js";
import type { EventServices } from "./event-services.js";
import type { SplittingTarget } from "./target.js";
import type { WaitingCustomers } from "./waiting-customers.js";

/** Counts the rare event in an event model. */
export class EventCounter extends EventObserver {
  hits = 0;
  exposure = 0;
  private readonly target: SplittingTarget;
  private readonly services: EventServices;
  /** Present for waits and delays. */
  private readonly waitingCustomers: WaitingCustomers | undefined;
  /** Whether a delay is known only at its end. */
  private readonly atDeparture: boolean;
  private readonly tokens = new NumberColumn();

  constructor(target: SplittingTarget, services: EventServices, waitingCustomers: WaitingCustomers | undefined) {
    super();
    this.target = target;
    this.services = services;
    this.waitingCustomers = waitingCustomers;
    this.atDeparture = target.name === "delay" && !services.hasKnownDuration;
  }

  override admitted({ customers, now }: EventStationView, customer: number): void {
    if (this.waitingCustomers)
      this.tokens.set(customer, this.waitingCustomers.enter(customers.classIndex[customer], now));
  }

  /**
   * A delay counts with the probability that its service takes it past the limit, so a long service need not be drawn.
   */
  override serviceBegan(station: EventStationView, first: number, size: number): void {
    const { waitingCustomers, target } = this;
    if (!waitingCustomers || this.atDeparture) return;
    for (let member = 0, customer = first; member < size; member++, customer = station.customers.next[customer]) {
      const slack = this.slackOf(station, customer);
      waitingCustomers.leave(this.tokens.get(customer));
      this.count(station, customer, target.name === "wait" ? +(slack < 0) : this.services.chanceBeyond(size, slack));
    }
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    if (this.target.name === "loss") this.count(station, customer, +(fate === "refused" || fate === "collided"));
    if (!this.waitingCustomers || fate === "refused") return;
    if (fate === "abandoned" || this.atDeparture) this.waitingCustomers.leave(this.tokens.get(customer));
    if (fate !== "abandoned" && this.atDeparture) this.count(station, customer, +(this.slackOf(station, customer) < 0));
  }

  private slackOf({ customers, now, ticks }: EventStationView, customer: number): number {
    return this.target.limit * ticks - (now - customers.since.get(customer));
  }

  private count({ customers }: EventStationView, customer: number, hit: number): void {
    if (this.target.classIndex !== undefined && this.target.classIndex !== customers.classIndex[customer]) return;
    this.hits += hit;
    this.exposure++;
  }
}
