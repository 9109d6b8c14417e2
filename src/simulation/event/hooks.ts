import { EventObserver } from "./observer.js";
import type { EventStationView, Fate } from "./station-view.js";

/** For each hook that is called often, the observers that override it, so that a feature that is off costs nothing. */
export class Hooks {
  readonly held: EventObserver | undefined = undefined;
  readonly arrived: EventObserver | undefined = undefined;
  readonly refused: EventObserver | undefined = undefined;
  readonly admitted: EventObserver | undefined = undefined;
  readonly started: EventObserver | undefined = undefined;
  readonly displaced: EventObserver | undefined = undefined;
  readonly resumed: EventObserver | undefined = undefined;
  readonly left: EventObserver | undefined = undefined;
  readonly serviceBegan: EventObserver | undefined = undefined;
  readonly serviceEnded: EventObserver | undefined = undefined;
  readonly serviceHeld: EventObserver | undefined = undefined;
  readonly afterEvent: EventObserver | undefined = undefined;

  constructor(observers: readonly EventObserver[]) {
    const idle = EventObserver.prototype;
    for (const one of observers) {
      if (one.held !== idle.held) this.held = both(this.held, one);
      if (one.arrived !== idle.arrived) this.arrived = both(this.arrived, one);
      if (one.refused !== idle.refused) this.refused = both(this.refused, one);
      if (one.admitted !== idle.admitted) this.admitted = both(this.admitted, one);
      if (one.started !== idle.started) this.started = both(this.started, one);
      if (one.displaced !== idle.displaced) this.displaced = both(this.displaced, one);
      if (one.resumed !== idle.resumed) this.resumed = both(this.resumed, one);
      if (one.left !== idle.left) this.left = both(this.left, one);
      if (one.serviceBegan !== idle.serviceBegan) this.serviceBegan = both(this.serviceBegan, one);
      if (one.serviceEnded !== idle.serviceEnded) this.serviceEnded = both(this.serviceEnded, one);
      if (one.serviceHeld !== idle.serviceHeld) this.serviceHeld = both(this.serviceHeld, one);
      if (one.afterEvent !== idle.afterEvent) this.afterEvent = both(this.afterEvent, one);
    }
  }
}

const NO_HOOKS = new Hooks([]);

/** Stations without hooks share one object, which stays in the processor's cache. */
export function hooksOf(observers: readonly EventObserver[]): Hooks {
  const hooks = new Hooks(observers);
  for (const hook in hooks) if (hooks[hook as keyof Hooks] !== undefined) return hooks;
  return NO_HOOKS;
}

function both(first: EventObserver | undefined, second: EventObserver): EventObserver {
  return first ? new ObserverPair(first, second) : second;
}

/** Each hook has a method of its own, so that V8 specialises it to the observers that use it. */
class ObserverPair extends EventObserver {
  private readonly first: EventObserver;
  private readonly second: EventObserver;

  constructor(first: EventObserver, second: EventObserver) {
    super();
    this.first = first;
    this.second = second;
  }

  override held(station: EventStationView, duration: number): void {
    this.first.held(station, duration);
    this.second.held(station, duration);
  }

  override arrived(station: EventStationView, customer: number): void {
    this.first.arrived(station, customer);
    this.second.arrived(station, customer);
  }

  override refused(station: EventStationView, customer: number): void {
    this.first.refused(station, customer);
    this.second.refused(station, customer);
  }

  override admitted(station: EventStationView, customer: number): void {
    this.first.admitted(station, customer);
    this.second.admitted(station, customer);
  }

  override started(station: EventStationView, customer: number): void {
    this.first.started(station, customer);
    this.second.started(station, customer);
  }

  override displaced(station: EventStationView, customer: number, added: number): void {
    this.first.displaced(station, customer, added);
    this.second.displaced(station, customer, added);
  }

  override resumed(station: EventStationView, customer: number): void {
    this.first.resumed(station, customer);
    this.second.resumed(station, customer);
  }

  override left(station: EventStationView, customer: number, fate: Fate): void {
    this.first.left(station, customer, fate);
    this.second.left(station, customer, fate);
  }

  override serviceBegan(station: EventStationView, first: number, size: number): void {
    this.first.serviceBegan(station, first, size);
    this.second.serviceBegan(station, first, size);
  }

  override serviceEnded(station: EventStationView, first: number): void {
    this.first.serviceEnded(station, first);
    this.second.serviceEnded(station, first);
  }

  override serviceHeld(station: EventStationView, customer: number): void {
    this.first.serviceHeld(station, customer);
    this.second.serviceHeld(station, customer);
  }

  override afterEvent(station: EventStationView): void {
    this.first.afterEvent(station);
    this.second.afterEvent(station);
  }
}
