import { NOBODY, Seniority } from "../../collections/arrival-order.js";
import { type Appointee, TURN } from "../calendar.js";
import type { Station } from "../station.js";
import { type Fate, Watcher } from "../watcher.js";

/** Runs out when the oldest customer has waited `limit`, after the fresh arrivals of that instant. */
export class AgeTimer extends Watcher implements Appointee {
  private readonly limit: number;
  private readonly waiting = new Seniority();
  /** Deadlines only move later, so one appointment at a time is enough. */
  private isSet = false;
  private rangAt = -1;

  constructor(limit: number) {
    super();
    this.limit = limit;
  }

  /** If it has not, the station will be woken in time. */
  hasRunOut({ customers, calendar, now }: Station): boolean {
    const { oldest } = this.waiting;
    if (oldest === NOBODY) return false;
    const deadline = customers.since[oldest] + this.limit;
    if (deadline < now || (deadline === now && this.rangAt === now)) return true;
    if (!this.isSet) calendar.add(deadline, TURN.timer, this);
    this.isSet = true;
    return false;
  }

  ring({ now }: Station): void {
    this.isSet = false;
    this.rangAt = now;
  }

  override admitted(_station: Station, customer: number): void {
    this.waiting.add(customer);
  }

  override started(_station: Station, customer: number): void {
    this.waiting.remove(customer);
  }

  override left(_station: Station, customer: number, fate: Fate): void {
    if (fate === "abandoned") this.waiting.remove(customer);
  }
}
