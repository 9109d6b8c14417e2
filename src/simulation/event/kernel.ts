import type { Kernel } from "../kernel.js";
import type { Variates } from "../random/variates.js";
import type { Source } from "./arrivals/source.js";
import type { UsualMeter } from "./meters/usual.js";
import type { Activation } from "./rules/activation.js";
import { Station, type StationParts } from "./station.js";
import type { Watcher } from "./watcher.js";

export interface EventParts extends StationParts {
  readonly source: Source;
  /** Also among the rules. */
  readonly activation: Activation | undefined;
  readonly groupSizes: Pick<Variates, "next"> | undefined;
  readonly ranks: Variates | undefined;
  /** The number of the one customer to measure, or -1 for all who come while the window is open. */
  readonly observed: number;
}

/**
 * The event loop, in ticks. At equal times: service ends, the end of set-up or shutdown, expired patience, retries,
 * fresh arrivals, timers, the clock tick. After every event, what can start starts.
 */
export class EventKernel implements Kernel {
  readonly station: Station;
  readonly activation: Activation | undefined;
  customers = 0;
  /** Irregular events so far. */
  private appointments = 0;
  private readonly source: Source;
  private readonly groupSizes: Pick<Variates, "next"> | undefined;
  private readonly ranks: Variates | undefined;
  private readonly observed: number;
  private readonly usual: UsualMeter;
  private readonly watchers: readonly Watcher[];

  constructor(parts: EventParts) {
    this.station = new Station(parts);
    this.activation = parts.activation;
    this.source = parts.source;
    this.groupSizes = parts.groupSizes;
    this.ranks = parts.ranks;
    this.observed = parts.observed;
    this.usual = parts.usual;
    this.watchers = parts.watchers;
    this.station.settle();
  }

  get present(): number {
    return this.station.present;
  }

  get upcoming(): number {
    const { pool, calendar } = this.station;
    return Math.min(pool.next, this.source.next, calendar.next);
  }

  get unfinished(): number {
    return this.watchers.reduce((sum, { unfinished }) => sum + unfinished, this.station.customers.unfinished);
  }

  get effort(): number {
    return Math.max(this.customers, this.appointments, this.source.steps);
  }

  advance(until: number): void {
    while (this.step(until));
    this.passTime(until);
  }

  /** Carries out the next event, unless it comes after `until`. */
  step(until: number): boolean {
    const { station, source } = this;
    const { pool, calendar } = station;
    const end = pool.next;
    const arrival = source.next;
    const appointment = calendar.next;
    if (end <= arrival && end <= appointment) {
      if (end > until) return false;
      this.passTime(end);
      station.endService();
    } else if (arrival < appointment || (arrival === appointment && !calendar.precedesArrivals)) {
      if (arrival > until) return false;
      this.passTime(arrival);
      this.arrive();
    } else {
      if (appointment > until) return false;
      this.passTime(appointment);
      this.appointments++;
      calendar.ring(station);
    }
    station.settle();
    return true;
  }

  startMeasuring(now: number): void {
    this.station.window.open(now);
  }

  stopMeasuring(now: number): void {
    this.station.window.close(now);
  }

  /** Skips to the first arrival, and measures all from there on, whatever begins at that very time included. */
  beginReplay(): void {
    this.station.now = this.source.next;
    this.station.window.open(-Number.MIN_VALUE);
    for (const watcher of this.watchers) watcher.replayBegins(this.station);
  }

  endReplay(): void {
    for (const watcher of this.watchers) watcher.replayEnded(this.station);
  }

  /** Takes the state as it is now for one observation. */
  observe(): void {
    this.usual.held(this.station, 1);
    for (const watcher of this.watchers) watcher.observed(this.station);
  }

  private passTime(time: number): void {
    const { station, watchers } = this;
    const duration = time - station.now;
    station.now = time;
    if (!station.window.isOpen || duration === 0) return;
    this.usual.held(station, duration);
    for (let i = 0; i < watchers.length; i++) watchers[i].held(station, duration);
  }

  private arrive(): void {
    const { station, watchers, observed } = this;
    const size = this.groupSizes ? this.groupSizes.next() : 1;
    station.groupSize = size;
    this.source.advance(station.now, this.customers + size - 1);
    for (let member = 0; member < size; member++) {
      if (member > 0) station.startEarly();
      const number = this.customers++;
      const measured = observed < 0 ? station.window.isOpen : number === observed;
      const customer = station.customers.enter(number, this.ranks ? this.ranks.next() : 0, station.now, measured);
      for (let i = 0; i < watchers.length; i++) watchers[i].arrived(station, customer);
      station.attempt(customer);
    }
  }
}
