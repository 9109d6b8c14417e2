import { type EventHandle, EventHeap, NO_EVENT } from "../../collections/event-heap.js";
import { REAL_ZERO } from "../../real-zero.js";
import type { StateDependentValue } from "../arrivals/state-dependent.js";
import { EVENT_PRIORITY, type EventHandler } from "../event-list.js";
import { EventObserver } from "../observer.js";
import type { EventStationControl, EventStationView } from "../station-view.js";
import type { EventClock, OriginMove } from "../time/clock.js";
import { isNoise, snapped, snappedRest } from "../timebase.js";
import type { Servers } from "./servers.js";
import type { WeightedCount } from "./weighted-count.js";

/** Virtual time starts again from 0 when it is more than this many times the work of a new service. */
const VIRTUAL_RANGE = 2 ** 12;

/**
 * Services that all run at one changing rate: a speed that depends on `system`, or processor sharing. Their ends are
 * kept in virtual time, which is the work that a service of weight 1 has received, so a change of rate moves none of
 * them. Only the first end is an event in the list.
 */
export class VirtualTimeServers extends EventObserver implements Servers, EventHandler {
  workRate = REAL_ZERO;
  private station!: EventStationControl;
  private handler = 0;
  private readonly speed: Pick<StateDependentValue, "at">;
  private readonly baseSpeed: number;
  private readonly weights: WeightedCount | undefined;
  private readonly ends = new EventHeap();
  private firstEnd: EventHandle = NO_EVENT;
  /** The virtual time at real time `readAt`, and its growth per tick. */
  private virtualTime = REAL_ZERO;
  private readAt = REAL_ZERO;
  private rate = REAL_ZERO;
  private sequence = 0;

  constructor(speed: Pick<StateDependentValue, "at">, baseSpeed: number, weights: WeightedCount | undefined) {
    super();
    this.speed = speed;
    this.baseSpeed = baseSpeed;
    this.weights = weights;
  }

  override attach(station: EventStationControl): void {
    this.station = station;
    this.handler = station.events.register(this);
  }

  start(customer: number, work: number): void {
    const { customers } = this.station;
    const span = work / this.weightOf(customer);
    if (span > 0 && span * VIRTUAL_RANGE < this.readVirtualTime()) this.restartVirtualTime();
    customers.event[customer] = this.ends.schedule(this.readVirtualTime() + span, this.sequence++, 0, customer);
    this.weights?.change(customers.classIndex[customer], 1);
  }

  interrupt(customer: number): void {
    const { customers } = this.station;
    this.ends.cancel(customers.event[customer]);
    this.weights?.change(customers.classIndex[customer], -1);
  }

  remaining(customer: number): number {
    return snappedRest(this.timeLeft(customer), this.station.customers.remaining[customer]);
  }

  timeLeft(customer: number): number {
    const end = this.ends.timeOf(this.station.customers.event[customer]);
    return (end - this.readVirtualTime()) * this.weightOf(customer);
  }

  /** The first customer of each service in progress. */
  inService(): number[] {
    return this.ends.pending().map((event) => this.ends.subjectOf(event));
  }

  fire(): void {
    const { ends, station } = this;
    const end = ends.next;
    const customer = ends.subjectOf(ends.take());
    this.firstEnd = NO_EVENT;
    this.virtualTime = ends.size > 0 ? end : 0;
    this.readAt = station.now;
    this.weights?.change(station.customers.classIndex[customer], -1);
    station.endService(customer);
  }

  /** Sets the rate for the state that the event has left, and schedules the first end at that rate. */
  override afterEvent({ present, occupied, clock, events }: EventStationView): void {
    const { size, next } = this.ends;
    const left = next - this.readVirtualTime();
    const speed = size === 0 ? 0 : this.speed.at(present) / this.baseSpeed;
    this.workRate = speed * Math.min(size, occupied);
    this.rate = size <= occupied && !this.weights ? speed : size && this.workRate / (this.weights?.total ?? size);
    if (this.firstEnd !== NO_EVENT) events.cancel(this.firstEnd);
    this.firstEnd = NO_EVENT;
    // A customer without work needs a server too, as under any other discipline.
    if (occupied === 0 && size > 0 && this.station.customers.remaining[this.ends.subjectOf(this.ends.first)] === 0)
      return;
    const time = left <= 0 || isNoise(left, this.virtualTime) ? clock.now : endAfter(left / this.rate, clock);
    if (time < Infinity) this.firstEnd = events.schedule(time, EVENT_PRIORITY.serviceEnd, this.handler, 0);
  }

  override originMoved(move: OriginMove): void {
    this.readAt = move.of(this.readAt);
  }

  private weightOf(customer: number): number {
    return this.weights ? this.weights.of(this.station.customers.classIndex[customer]) : 1;
  }

  private restartVirtualTime(): void {
    const { virtualTime } = this;
    this.ends.retime({ of: (end) => end - virtualTime });
    this.virtualTime = 0;
  }

  private readVirtualTime(): number {
    const { now } = this.station.clock;
    this.virtualTime += this.rate * (now - this.readAt);
    this.readAt = now;
    return this.virtualTime;
  }
}

function endAfter(duration: number, clock: EventClock): number {
  if (duration === Infinity) return duration;
  const end = endOf(duration, clock);
  return clock.movesFor(duration, end) ? endOf(duration, clock) : end;
}

/** The end of `duration`, which is taken to be on a whole tick if only rounding keeps it off one. */
function endOf(duration: number, { now, fraction }: EventClock): number {
  const tick = snapped(now + duration + fraction);
  return tick > 0 && Number.isInteger(tick) ? Math.max(now, tick - fraction) : now + duration;
}
