import type { Kernel } from "../kernel.js";
import type { Variates } from "../random/variates.js";
import type { CongestedStart } from "../tallies.js";
import { FiniteSource } from "./arrivals/finite.js";
import type { EventArrivalSource } from "./arrivals/source.js";
import type { EventDefaultMeter } from "./meters/default.js";
import type { EventObserver } from "./observer.js";
import type { EventActivationRule } from "./rules/activation.js";
import { EventStation, type EventStationParts } from "./station.js";
import type { ClockOwner, OriginMove } from "./time/clock.js";

export interface EventParts extends EventStationParts {
  readonly source: EventArrivalSource;
  /** The activation rule, which is also one of `rules`. */
  readonly activation: EventActivationRule | undefined;
  readonly groupSizes: Pick<Variates, "next"> | undefined;
  readonly classSequence: Variates | undefined;
  /** The number of the one customer to measure, or -1 for all who come while the window is open. */
  readonly observed: number;
}

/** Changing this many times costs a small part of what a customer does. */
const MOVED_PER_CUSTOMER = 16;

/**
 * The event loop of the general kernel, with time in ticks. `event-list.ts` states the order of simultaneous events.
 * Its callers count time from the start of the run, and its parts from the origin of the clock.
 */
export class EventKernel implements Kernel, ClockOwner {
  readonly station: EventStation;
  readonly activation: EventActivationRule | undefined;
  customers = 0;
  /** The number of events taken from the event list so far. */
  private listedEvents = 0;
  /** The number of times that all the moves of the origin have had to change. */
  private timesMoved = 0;
  private readonly source: EventArrivalSource;
  private readonly groupSizes: Pick<Variates, "next"> | undefined;
  private readonly classSequence: Variates | undefined;
  private readonly observed: number;
  private readonly defaultMeter: EventDefaultMeter;
  private readonly observers: readonly EventObserver[];

  constructor(parts: EventParts) {
    this.station = new EventStation(parts);
    this.activation = parts.activation;
    this.source = parts.source;
    this.groupSizes = parts.groupSizes;
    this.classSequence = parts.classSequence;
    this.observed = parts.observed;
    this.defaultMeter = parts.defaultMeter;
    this.observers = parts.observers;
    parts.clock.owner = this;
    this.station.completeEvent();
  }

  get present(): number {
    return this.station.present;
  }

  get upcoming(): number {
    return this.station.clock.origin + this.nextEvent;
  }

  get isCostlyToMove(): boolean {
    return this.timesMoved > MOVED_PER_CUSTOMER * this.customers;
  }

  private get nextEvent(): number {
    const { pool, eventList } = this.station;
    return Math.min(pool.next, this.source.next, eventList.next);
  }

  get unfinished(): number {
    return this.observers.reduce((sum, { unfinished }) => sum + unfinished, this.station.customers.unfinished);
  }

  get effort(): number {
    return Math.max(this.customers, this.listedEvents, this.source.steps);
  }

  advance(until: number, maxEffort = Infinity): void {
    if (maxEffort === Infinity) while (this.step(until));
    else while (this.step(until)) if (this.effort > maxEffort) return;
    const { now, origin } = this.station.clock;
    this.passTime(Math.max(now, Math.min(until - origin, this.nextEvent)));
  }

  /** Carries out the next event, unless it comes after `until`. */
  step(until: number): boolean {
    const { station, source } = this;
    const { pool, eventList } = station;
    const { origin } = station.clock;
    const end = pool.next;
    const arrival = source.next;
    const listed = eventList.next;
    if (end <= arrival && end <= listed) {
      if (origin + end > until) return false;
      this.passTime(end);
      station.endService();
    } else if (arrival < listed || (arrival === listed && !eventList.precedesArrivals)) {
      if (origin + arrival > until) return false;
      this.passTime(arrival);
      this.arrive();
    } else {
      if (origin + listed > until) return false;
      this.passTime(listed);
      this.listedEvents++;
      eventList.fire(station);
    }
    station.completeEvent();
    return true;
  }

  /** Called at time 0, for a path that does not start empty. */
  startedWith(start: CongestedStart | undefined): this {
    const { station, source, observers } = this;
    for (let number = 0; start && number < start.present + start.attempts; number++) {
      if (source instanceof FiniteSource) source.advance();
      const customer = station.customers.enter(this.customers++, this.classSequence?.next() ?? 0, false);
      for (const observer of observers) observer.arrived(station, customer);
      if (number < start.present) station.admit(customer);
      else station.attempt(customer);
      if ((number + 1) % start.group === 0 || number + 1 >= start.present) station.completeEvent();
    }
    return this;
  }

  startMeasuring(now: number): void {
    this.station.window.open(now - this.station.clock.origin);
  }

  stopMeasuring(now: number): void {
    this.station.window.close(now - this.station.clock.origin);
  }

  /**
   * Skips to the first arrival of a trace and measures everything from there on, including what begins at that time.
   */
  beginReplay(): void {
    this.station.clock.now = this.source.next;
    this.station.window.open(-Infinity);
    for (const observer of this.observers) observer.replayBegins(this.station);
  }

  endReplay(): void {
    for (const observer of this.observers) observer.replayEnded(this.station);
  }

  /** Takes the state as it is now for one observation. */
  observe(): void {
    this.defaultMeter.held(this.station, 1);
    for (const observer of this.observers) observer.observed(this.station);
  }

  originMoved(move: OriginMove): void {
    const { source, observers } = this;
    const { pool, eventList, customers, window } = this.station;
    this.timesMoved += pool.busy + eventList.size + (source.scheduled ?? 1);
    pool.originMoved(move);
    eventList.originMoved(move);
    customers.since.originMoved(move);
    window.from = move.of(window.from);
    window.to = move.of(window.to);
    source.originMoved(move);
    for (const observer of observers) if (observer !== (source as object)) observer.originMoved(move);
  }

  private passTime(time: number): void {
    const { station, observers } = this;
    const { clock } = station;
    const duration = time - clock.now;
    clock.now = time;
    if (!station.window.isOpen || duration === 0) return;
    this.defaultMeter.held(station, duration);
    for (let i = 0; i < observers.length; i++) observers[i].held(station, duration);
  }

  private arrive(): void {
    const { station, observers, observed } = this;
    const size = this.groupSizes ? this.groupSizes.next() : 1;
    station.groupSize = size;
    this.source.advance(station.clock, this.customers + size - 1);
    for (let member = 0; member < size; member++) {
      if (member > 0) station.startEarly();
      const number = this.customers++;
      const measured = observed < 0 ? station.window.isOpen : number === observed;
      const customer = station.customers.enter(number, this.classSequence ? this.classSequence.next() : 0, measured);
      for (let i = 0; i < observers.length; i++) observers[i].arrived(station, customer);
      station.attempt(customer);
    }
  }
}
