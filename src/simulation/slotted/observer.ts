import type { SlottedStationView } from "./station-view.js";

/** An observer of the station, which changes nothing there. It overrides the calls that concern it. */
export class SlottedObserver {
  /** The number of customers, sessions or cycles that began while measuring and have not been recorded yet. */
  unfinished = 0;

  /** The station has been as it is now from boundary `from` on: at the start of slots `from` + 1 to `to`. */
  held(_station: SlottedStationView, _from: number, _to: number): void {}

  admitted(_customer: number, _rank: number, _now: number): void {}

  refused(_rank: number, _now: number): void {}

  /** The customer's id is released after this call. */
  started(_customer: number, _arrival: number, _now: number, _end: number): void {}

  /** Follows `started` for each of its customers. */
  batchStarted(_size: number, _now: number, _end: number): void {}

  /** A service has ended, after the slot's arrivals have joined and before any other starts. */
  ended(_station: SlottedStationView, _customers: number): void {}
}

type Event = Exclude<keyof SlottedObserver, "unfinished">;

export function combineObservers(observers: readonly SlottedObserver[]): SlottedObserver {
  return observers.length === 1 ? observers[0] : new CompositeObserver(observers);
}

/** Passes each call on to the observers that override it, in the order given. */
class CompositeObserver extends SlottedObserver {
  private readonly listeners: Readonly<Record<Event, readonly SlottedObserver[]>>;

  constructor(observers: readonly SlottedObserver[]) {
    super();
    const of = (event: Event): SlottedObserver[] =>
      observers.filter((observer) => observer[event] !== SlottedObserver.prototype[event]);
    this.listeners = {
      held: of("held"),
      admitted: of("admitted"),
      refused: of("refused"),
      started: of("started"),
      batchStarted: of("batchStarted"),
      ended: of("ended"),
    };
  }

  override held(station: SlottedStationView, from: number, to: number): void {
    const observers = this.listeners.held;
    for (let i = 0; i < observers.length; i++) observers[i].held(station, from, to);
  }

  override admitted(customer: number, classIndex: number, now: number): void {
    const observers = this.listeners.admitted;
    for (let i = 0; i < observers.length; i++) observers[i].admitted(customer, classIndex, now);
  }

  override refused(classIndex: number, now: number): void {
    for (const observer of this.listeners.refused) observer.refused(classIndex, now);
  }

  override started(customer: number, arrival: number, now: number, end: number): void {
    const observers = this.listeners.started;
    for (let i = 0; i < observers.length; i++) observers[i].started(customer, arrival, now, end);
  }

  override batchStarted(size: number, now: number, end: number): void {
    for (const observer of this.listeners.batchStarted) observer.batchStarted(size, now, end);
  }

  override ended(station: SlottedStationView, customers: number): void {
    const observers = this.listeners.ended;
    for (let i = 0; i < observers.length; i++) observers[i].ended(station, customers);
  }
}
