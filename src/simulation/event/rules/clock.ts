import { EVENT_PRIORITY } from "../event-list.js";
import type { EventStationView } from "../station-view.js";
import type { EventClock, OriginMove } from "../time/clock.js";
import { TimedPart } from "../timed-part.js";
import type { EventStartRule } from "./rule.js";

/** Services start only at a tick, which is the last event of its instant. Ticks that nobody waits for are skipped. */
export class ClockRule extends TimedPart implements EventStartRule {
  private readonly period: number;
  /** The whole ticks by which the origin is past a tick of this clock. */
  private offset = 0;
  private isSet = false;
  private isTicking = false;

  constructor(period: number) {
    super();
    this.period = period;
  }

  get awaitsGroup(): boolean {
    return false;
  }

  allows({ events, clock }: EventStationView): boolean {
    if (this.isTicking) return true;
    if (!this.isSet) events.schedule(this.nextTick(clock), EVENT_PRIORITY.clockTick, this.handler, 0);
    this.isSet = true;
    return false;
  }

  allowsAtOnce(): boolean {
    return false;
  }

  protected occur(): void {
    this.isSet = false;
    this.isTicking = true;
  }

  override afterEvent(): void {
    this.isTicking = false;
  }

  override originMoved(move: OriginMove): void {
    this.offset = (this.offset + (move.ticks % this.period)) % this.period;
  }

  private nextTick(clock: EventClock): number {
    // The wait is any part of a period, so the clock must resolve one that is not a whole number of ticks.
    clock.after(this.period / Math.PI);
    const { now, fraction } = clock;
    const { period, offset } = this;
    const tick = Math.round((now + fraction + offset) / period) * period - offset;
    return (tick - fraction >= now ? tick : tick + period) - fraction;
  }
}
