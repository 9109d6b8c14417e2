import type { Kernel } from "../kernel.js";
import type { Variates } from "../random/variates.js";
import type { CongestedStart } from "../tallies.js";
import type { MeasurementWindow } from "../window.js";
import type { CustomerStream } from "./arrivals/stream.js";
import type { Customers } from "./customers.js";
import type { EventList } from "./event-list.js";
import type { EventDefaultMeter } from "./meters/default.js";
import type { EventObserver } from "./observer.js";
import type { EventStation } from "./station.js";
import type { ClockOwner, OriginMove, TimeHolder } from "./time/clock.js";

export interface EventParts {
  readonly events: EventList;
  readonly table: Customers;
  readonly window: MeasurementWindow;
  readonly streams: readonly CustomerStream[];
  readonly stations: readonly EventStation[];
  readonly network: NetworkLayer | undefined;
  readonly groups: TimeHolder | undefined;
}

/** What a network adds to its stations. */
export interface NetworkLayer extends TimeHolder {
  /** The customers in the network or, if they are more, the visits in progress. */
  readonly present: number;
  /** The measured visits in progress, once the window has closed. */
  readonly unfinished: number;
  /** Records its time averages up to now. */
  flush(): void;
  windowClosed(): void;
  /** Throws if some servers can never be freed. Unless nothing else is happening, it looks only now and then. */
  checkDeadlock(isStalled: boolean): void;
  /** Throws if anybody is left, when nothing more can happen. */
  checkEmpty(): void;
  /** After a trace, starts a service that waits for customers who will never come. False if there is none. */
  startLeftOver(): boolean;
  /** When nothing more can happen, all who wait for room are lost. False if there are none. */
  loseBlocked(): boolean;
  /** The replica that a frame visits, if any. */
  stationOf(frame: number): EventStation | undefined;
}

/** The effort is compared with its limit once in so many events. */
const EVENTS_PER_CHECK = 32;
/** Changing this many times costs a small part of what a customer does. */
const MOVED_PER_CUSTOMER = 16;

/**
 * One sample path of the general kernel: streams of arrivals and stations, on one event list, with time in ticks. Its
 * callers count time from the start of the run, and its parts from the origin of the clock.
 */
export class EventKernel implements Kernel, ClockOwner {
  readonly events: EventList;
  readonly table: Customers;
  readonly streams: readonly CustomerStream[];
  readonly stations: readonly EventStation[];
  private readonly window: MeasurementWindow;
  readonly network: NetworkLayer | undefined;
  /** Present under a schedule. It is made after the kernel, which it changes. */
  timetable: { readonly hasEnded: boolean } | undefined = undefined;
  private readonly groups: TimeHolder | undefined;
  private readonly defaultMeters: readonly EventDefaultMeter[];
  /** The observers that follow cycles and the like to their ends. */
  private readonly followers: readonly EventObserver[];
  /** The number of times that all the moves of the origin have had to change. */
  private timesMoved = 0;

  constructor(parts: EventParts) {
    this.events = parts.events;
    this.table = parts.table;
    this.window = parts.window;
    this.streams = parts.streams;
    this.stations = parts.stations;
    this.network = parts.network;
    this.groups = parts.groups;
    this.defaultMeters = parts.stations
      .map(({ defaultMeter }) => defaultMeter)
      .filter((meter, index, all) => meter !== all[index - 1]);
    this.followers = parts.stations.flatMap(({ observers }) => observers.filter((one) => one.unfinished !== undefined));
    this.events.clock.owner = this;
    for (const station of this.stations) station.completeEvent();
    this.streams[0].entrance.completeEvent();
  }

  /** The first station, which in the event model is the only one. */
  get station(): EventStation {
    return this.stations[0];
  }

  get present(): number {
    return this.network ? this.network.present : this.station.present;
  }

  get weightedPresent(): number | undefined {
    // The multiples of the golden ratio keep the weights of neighbours far apart.
    return this.network && this.stations.reduce((sum, { present }, index) => sum + present * ((index * 0.618) % 1), 0);
  }

  get customers(): number {
    return this.table.entered;
  }

  get upcoming(): number {
    return this.events.clock.origin + this.events.next;
  }

  get isCostlyToMove(): boolean {
    return this.timesMoved > MOVED_PER_CUSTOMER * this.customers;
  }

  get unfinished(): number {
    let unfinished = this.table.unfinished + (this.network?.unfinished ?? 0);
    for (const follower of this.followers) unfinished += follower.unfinished ?? 0;
    return unfinished;
  }

  get effort(): number {
    return Math.max(this.table.entered, this.events.otherEvents);
  }

  advance(until: number, maxEffort = Infinity): void {
    const { events } = this;
    while (events.run(until, EVENTS_PER_CHECK)) if (this.effort > maxEffort) return;
    const { clock } = events;
    clock.now = Math.max(clock.now, Math.min(until - clock.origin, events.next));
    this.network?.checkDeadlock(events.next === Infinity);
    if (events.next === Infinity) this.network?.checkEmpty();
  }

  /** Carries out the next event, unless it comes after `until`. */
  step(until: number): boolean {
    return this.events.step(until);
  }

  /** Called at time 0, for a path that does not start empty. `choices` draws the stream of each customer. */
  startWith({ present, attempts, group }: CongestedStart, choices: Pick<Variates, "next">): void {
    const { events, streams } = this;
    const [{ entrance }] = streams;
    const arrivals = events
      .pending()
      .sort((first, second) => events.timeOf(second.handle) - events.timeOf(first.handle));
    // A finite source that sends a customer now is no longer idle.
    const idle = streams.map((stream) =>
      stream.source.returned
        ? arrivals.flatMap(({ handler, handle }) => (handler === stream ? handle : []))
        : undefined,
    );
    for (let number = 0; number < present + attempts; number++) {
      const chosen = choices.next();
      const index = idle[chosen]?.length === 0 ? idle.findIndex((own) => own?.length !== 0) : chosen;
      if (index < 0) break;
      if (idle[index]) events.cancel(idle[index].pop() as number);
      streams[index].putIn(number < present);
      if ((number + 1) % group === 0 || number + 1 >= present) entrance.completeEvent();
    }
    entrance.completeEvent();
  }

  /** Records all time averages up to now. */
  flush(): void {
    for (const station of this.stations) station.flush();
    for (const meter of this.defaultMeters) meter.flush();
    this.network?.flush();
  }

  startMeasuring(now: number): void {
    this.flush();
    this.window.open(now - this.events.clock.origin);
  }

  stopMeasuring(now: number): void {
    this.flush();
    this.window.close(now - this.events.clock.origin);
    this.network?.windowClosed();
  }

  /** Measures everything from the start of a trace or a schedule on, including what begins at that time. */
  beginReplay(): void {
    this.window.open(-Infinity);
    for (const station of this.stations) for (const observer of station.observers) observer.replayBegins(station);
  }

  endReplay(): void {
    this.flush();
    for (const station of this.stations) for (const observer of station.observers) observer.replayEnded(station);
  }

  /** Takes the state as it is now for one observation. */
  observe(): void {
    for (const station of this.stations) station.observe();
  }

  originMoved(move: OriginMove): void {
    const { events, window, stations } = this;
    this.timesMoved += events.retime(move) + stations.length;
    this.table.originMoved(move);
    window.from = move.of(window.from);
    window.to = move.of(window.to);
    for (const station of stations) station.originMoved(move);
    for (const meter of this.defaultMeters) meter.originMoved(move);
    this.network?.originMoved(move);
    this.groups?.originMoved(move);
  }
}
