import { EVENT_PRIORITY, type EventHandler } from "../event-list.js";
import type { EventStationView } from "../station-view.js";
import { EventStartRule } from "./rule.js";

/** Services start only at a tick, which is the last event of its instant. Ticks that nobody waits for are skipped. */
export class ClockRule extends EventStartRule implements EventHandler<EventStationView> {
  private readonly period: number;
  private isSet = false;
  private isTicking = false;

  constructor(period: number) {
    super();
    this.period = period;
  }

  get awaitsGroup(): boolean {
    return false;
  }

  allows({ eventList, now }: EventStationView): boolean {
    if (this.isTicking) return true;
    if (!this.isSet)
      eventList.add(Math.max(now, Math.ceil(now / this.period) * this.period), EVENT_PRIORITY.clockTick, this);
    this.isSet = true;
    return false;
  }

  allowsAtOnce(): boolean {
    return false;
  }

  fire(): void {
    this.isSet = false;
    this.isTicking = true;
  }

  override afterEvent(): void {
    this.isTicking = false;
  }
}
