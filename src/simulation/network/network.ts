/** The layer above the stations of a network. Customers enter and leave here, and each station reports back here. */
import { NOBODY } from "../collections/arrival-order.js";
import { Ring } from "../collections/ring.js";
import type { Exit } from "../event/arrivals/exit.js";
import type { Inflow } from "../event/arrivals/source.js";
import type { StateDependentPoissonSource } from "../event/arrivals/state-dependent-poisson.js";
import type { Entrance } from "../event/arrivals/stream.js";
import type { Customers } from "../event/customers.js";
import { EVENT_PRIORITY, type EventHandler, type EventList } from "../event/event-list.js";
import type { NetworkLayer } from "../event/kernel.js";
import type { EventStation } from "../event/station.js";
import type { Fate, Holder, Router } from "../event/station-view.js";
import type { OriginMove } from "../event/time/clock.js";
import { DEADLOCK, Overflow } from "../tallies.js";
import type { MeasurementWindow } from "../window.js";
import { deadlockedStations } from "./deadlock.js";
import type { FlowMeter } from "./flows.js";
import { Frames, OUTCOME } from "./frames.js";
import { AGENDA, type Host, Interpreter } from "./interpreter.js";
import type { EndToEndMeter } from "./meter.js";
import type { Instruction } from "./program.js";
import { type Destination, NOWHERE, type Replica, type Way } from "./routes.js";
import { Visits } from "./visits.js";

/** Told what happens to customers outside the stations, for `steps`. */
export interface PathObserver {
  blocked(frame: number, station: string): void;
  timedOut(frame: number): void;
  finished(frame: number, succeeded: boolean): void;
}

export interface NetworkParts {
  readonly events: EventList;
  readonly customers: Customers;
  readonly window: MeasurementWindow;
  readonly exit: Exit;
  readonly meter: EndToEndMeter;
  readonly flows: FlowMeter;
  /** These are filled in afterwards, since the stations lead back here. */
  readonly replicas: readonly Replica[];
  readonly instructions: readonly Instruction[];
  /** The first instruction of each class. */
  readonly paths: readonly number[];
  /** The sources whose rate depends on the number in the network. */
  readonly rates: readonly StateDependentPoissonSource[];
  readonly hasBlocking: boolean;
  readonly isOnePass: boolean;
  readonly holdsServers: boolean;
  readonly observer: PathObserver | undefined;
}

/** What a frame on the agenda does before it runs on. */
const FIRST = { nothing: 0, follow: 1, overflow: 2 } as const;
/** A search for a deadlock waits for so many events for each frame and replica, so that it costs little. */
const EVENTS_PER_SEARCHED = 50;

export class Network implements NetworkLayer, Entrance, Holder, Host, EventHandler {
  readonly visits: Visits;
  /** The replica that may start a service with fewer customers than it waits for. */
  private leftOver = NOWHERE;
  private readonly parts: NetworkParts;
  private readonly customers: Customers;
  private readonly replicas: readonly Replica[];
  private readonly meter: EndToEndMeter;
  private readonly frames: Frames;
  private readonly interpreter: Interpreter;
  private readonly handler: number;
  /** For each frame on the agenda: its id, what it does first, and the first replica of the station that it has left. */
  private readonly agenda = new Ring();
  private isContinuing = false;
  private nextSearch = 0;

  constructor(parts: NetworkParts) {
    const { events, customers, window, replicas, instructions, hasBlocking } = parts;
    const frames = new Frames(customers);
    const visits = new Visits({
      events,
      customers,
      window,
      frames,
      replicas,
      isOnePass: parts.isOnePass,
      blocked: parts.observer?.blocked,
      continueLater: () => this.continueLater(),
    });
    this.parts = parts;
    this.customers = customers;
    this.replicas = replicas;
    this.meter = parts.meter;
    this.frames = frames;
    this.visits = visits;
    this.interpreter = new Interpreter({ events, customers, frames, visits, instructions, hasBlocking, host: this });
    this.handler = events.register(this);
  }

  /** Attempts that go on unseen may pile up, at a station or in front of it, while the customers stay few. */
  get present(): number {
    return Math.max(
      this.meter.present,
      this.visits.waitingForRoom,
      this.replicas.reduce((sum, { station }) => sum + station.present, 0),
    );
  }

  get unfinished(): number {
    return this.visits.unfinished;
  }

  /** For the start rules of a station that the trace does not feed directly. */
  inflowOf(first: number, replicas: number): Inflow {
    const isLeftOver = (): boolean => this.leftOver >= first && this.leftOver < first + replicas;
    return {
      get exhausted() {
        return isLeftOver();
      },
    };
  }

  /** While this is on, stations admit everybody, as they do a backlog. */
  admitAll(isOn: boolean): void {
    this.visits.admitsAll = isOn;
  }

  stationOf(frame: number): EventStation | undefined {
    return this.replicas[this.frames.at[frame]]?.station;
  }

  loseBlocked(): boolean {
    const { frames, visits } = this;
    const blocked = this.customers.inUse().filter((frame) => frames.blockedAt[frame] !== NOWHERE);
    for (const frame of blocked) visits.unblock(frame);
    for (const frame of blocked) {
      if (frames.at[frame] !== NOWHERE) visits.release(frame, "failed");
      this.defer(this.interpreter.fail(frame, OUTCOME.loss));
    }
    return blocked.length > 0;
  }

  beginEvent(): void {}

  startEarly(): void {}

  enter(frame: number): void {
    this.arrive(frame);
    this.completeEvent();
  }

  arrive(frame: number): void {
    const { classIndex, measured } = this.customers;
    this.frames.begin(frame, this.parts.paths[classIndex[frame]]);
    this.meter.arrived(frame, classIndex[frame], measured[frame] === 1);
    this.interpreter.run(frame);
  }

  completeEvent(): void {
    const { rates } = this.parts;
    for (let i = 0; i < rates.length; i++) rates[i].afterEvent(this.meter);
  }

  /** A customer who has been served alone goes on at once. Any other waits until its station's event is complete. */
  left(frame: number, from: Destination, fate: Fate, overflows: boolean | undefined): void {
    const { visits } = this;
    if (fate !== "served" || from.servesBatches === true) this.deferAfter(frame, from, fate, overflows === true);
    else {
      visits.ended(frame);
      if (from.blocks === true) visits.letIn();
      if (visits.follow(frame, from) === false) this.interpreter.run(frame);
    }
  }

  hold(frame: number): void {
    const { calls } = this.replicas[this.frames.at[frame]].destination;
    this.visits.hold(frame);
    if (calls !== NOWHERE) this.interpreter.run(this.frames.spawn(frame, calls));
    else if (!this.visits.moveOn(frame)) this.interpreter.run(frame);
  }

  defer(frame: number, first: number = FIRST.nothing, from = NOWHERE): void {
    this.frames.agenda[frame] = AGENDA.waiting;
    this.agenda.push(frame);
    this.agenda.push(first);
    this.agenda.push(from);
    this.continueLater();
  }

  /** The rest of the event before: the frames on the agenda go on, and the stations that they reach complete theirs. */
  fire(): void {
    const { agenda, visits, frames } = this;
    do {
      visits.letIn();
      while (agenda.size > 0) {
        const [frame, first, from] = [agenda.shift() | 0, agenda.shift(), agenda.shift() | 0];
        const wasCancelled = frames.agenda[frame] === AGENDA.cancelled;
        frames.agenda[frame] = AGENDA.absent;
        if (wasCancelled) frames.release(frame);
        else if (first === FIRST.overflow) visits.enter(frame, this.replicas[from].destination.overflow as Way);
        else if (first === FIRST.nothing || !visits.follow(frame, this.replicas[from].destination))
          this.interpreter.run(frame);
      }
      visits.completeOpen();
    } while (!visits.isSettled);
    this.isContinuing = false;
  }

  finish(frame: number, outcome: number): void {
    const { frames, customers } = this;
    const classIndex = frames.arrivalClass[frame];
    customers.classIndex[frame] = classIndex;
    customers.measured[frame] = frames.counted[frame];
    this.meter.ended(frame, classIndex, frames.counted[frame] === 1, outcome);
    this.parts.observer?.finished(frame, outcome === OUTCOME.success);
    this.parts.exit.next(frame, outcome === OUTCOME.success ? "served" : "failed");
    this.completeEvent();
  }

  timedOut(frame: number): void {
    this.parts.observer?.timedOut(frame);
  }

  flush(): void {
    const { arrivals, time } = this.meter.flush();
    this.parts.flows.flush(arrivals, time, this.parts.window.isOpen);
  }

  windowClosed(): void {
    this.visits.countUnfinished();
    this.checkDeadlock(true);
  }

  checkDeadlock(isStalled: boolean): void {
    const { customers, frames, replicas } = this;
    const { events, instructions, holdsServers } = this.parts;
    if (this.isContinuing || !holdsServers || !(isStalled || events.otherEvents >= this.nextSearch)) return;
    this.nextSearch = events.otherEvents + EVENTS_PER_SEARCHED * (customers.size + replicas.length);
    const stuck = deadlockedStations({ customers, frames, replicas, instructions });
    if (stuck.length > 0)
      throw new Overflow(
        `${DEADLOCK}: the servers of ${stuck.join(", ")} block or call each other in a circle, and can never be freed`,
      );
  }

  checkEmpty(): void {
    const awaited = this.replicas.filter(
      ({ station, blocked }) =>
        station.held < station.count && (station.present > station.held || (blocked?.first ?? NOBODY) !== NOBODY),
    );
    const names = [...new Set(awaited.map(({ station }) => station.name))];
    if (names.length > 0)
      throw new Overflow(
        `${DEADLOCK}: customers wait for ever for service at ${names.join(", ")}, since nobody else can come to start it`,
      );
  }

  startLeftOver(): boolean {
    const index = this.replicas.findIndex(({ station }) => station.waiting > 0 && station.free > 0);
    if (index < 0) return false;
    const { station } = this.replicas[index];
    const { waiting, events } = station;
    this.leftOver = index;
    station.beginEvent();
    station.completeEvent();
    // A set-up or a tick of the clock may have to come first.
    while (station.waiting === waiting && events.step(Number.MAX_VALUE));
    this.leftOver = NOWHERE;
    return station.waiting < waiting;
  }

  originMoved(move: OriginMove): void {
    this.meter.originMoved(move);
  }

  private deferAfter(frame: number, from: Destination, fate: Fate, overflows: boolean): void {
    if (fate === "cancelled") {
      this.frames.release(frame);
      return;
    }
    this.visits.ended(frame);
    if (fate !== "served" && !overflows)
      this.interpreter.fail(frame, fate === "abandoned" ? OUTCOME.abandonment : OUTCOME.loss);
    this.defer(frame, fate === "served" ? FIRST.follow : overflows ? FIRST.overflow : FIRST.nothing, from.first);
  }

  private continueLater(): void {
    const { events } = this.parts;
    if (!this.isContinuing) events.schedule(events.clock.now, EVENT_PRIORITY.continuation, this.handler, 0);
    this.isContinuing = true;
  }
}

/** The router of one station. */
export class StationExit implements Router {
  private readonly network: Network;
  private readonly from: Destination;

  constructor(network: Network, from: Destination) {
    this.network = network;
    this.from = from;
  }

  next(frame: number, fate: Fate, overflows?: boolean): void {
    this.network.left(frame, this.from, fate, overflows);
  }
}
