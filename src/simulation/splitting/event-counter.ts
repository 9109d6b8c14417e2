import { NOBODY } from "../collections/arrival-order.js";
import { Column } from "../collections/column.js";
import type { Station } from "../event/station.js";
import { type Fate, Watcher } from "../event/watcher.js";
import type { EventServices } from "./event-services.js";
import type { Target } from "./target.js";
import type { Waiters } from "./waiters.js";

/** Counts the rare event in an event model. */
export class EventCounter extends Watcher {
  hits = 0;
  exposure = 0;
  private readonly target: Target;
  private readonly services: EventServices;
  /** Present for waits and delays. */
  private readonly waiters: Waiters | undefined;
  /** Whether a delay is known only at its end. */
  private readonly atDeparture: boolean;
  private readonly tokens = new Column();

  constructor(target: Target, services: EventServices, waiters: Waiters | undefined) {
    super();
    this.target = target;
    this.services = services;
    this.waiters = waiters;
    this.atDeparture = target.name === "delay" && !services.isPlain;
  }

  override admitted({ customers, now }: Station, customer: number): void {
    if (this.waiters) this.tokens.set(customer, this.waiters.enter(customers.rank[customer], now));
  }

  /** A delay counts with the chance that its service takes it past the limit, so a long service need not be drawn. */
  override serviceBegan(station: Station, first: number, size: number): void {
    const { waiters, target } = this;
    if (!waiters || this.atDeparture) return;
    for (let customer = first; customer !== NOBODY; customer = station.customers.next[customer]) {
      const slack = this.slackOf(station, customer);
      waiters.leave(this.tokens.get(customer));
      this.count(station, customer, target.name === "wait" ? +(slack < 0) : this.services.chanceBeyond(size, slack));
    }
  }

  override left(station: Station, customer: number, fate: Fate): void {
    if (this.target.name === "loss") this.count(station, customer, +(fate === "refused" || fate === "collided"));
    if (!this.waiters || fate === "refused") return;
    if (fate === "abandoned" || this.atDeparture) this.waiters.leave(this.tokens.get(customer));
    if (fate !== "abandoned" && this.atDeparture) this.count(station, customer, +(this.slackOf(station, customer) < 0));
  }

  private slackOf({ customers, now, ticks }: Station, customer: number): number {
    return this.target.limit * ticks - (now - customers.since[customer]);
  }

  private count({ customers }: Station, customer: number, hit: number): void {
    if (this.target.rank !== undefined && this.target.rank !== customers.rank[customer]) return;
    this.hits += hit;
    this.exposure++;
  }
}
