import { TimeHeap } from "../collections/heap.js";
import type { StateDependentValue } from "./state-dependent.js";
import type { EventClock, OriginMove, TimeHolder } from "./time/clock.js";
import { isNoise, snapped } from "./timebase.js";

/** Virtual time starts again from 0 when it is more than this many times the work of a new service. */
const VIRTUAL_RANGE = 2 ** 12;

/** The services in progress, each known by its first customer. */
export interface ServicePool extends TimeHolder {
  readonly hasConstantSpeed: boolean;
  /** When the first of them ends. */
  readonly next: number;
  readonly busy: number;
  /** The work that all of them together complete per tick. */
  readonly workRate: number;
  start(customer: number, work: number, clock: Pick<EventClock, "now" | "after">): void;
  finish(now: number): number;
  /** Whether some service goes on past `now`. */
  outlasts(now: number): boolean;
  /** Called after every event. */
  updateRate(system: number, clock: EventClock): void;
}

/** Servers of constant speed, limited in number or not. */
export class ConstantSpeedPool implements ServicePool {
  readonly hasConstantSpeed = true;
  next = Infinity;
  busy = 0;
  private readonly ends = new TimeHeap();
  private latest = 0;

  get workRate(): number {
    return this.busy;
  }

  start(customer: number, work: number, clock: Pick<EventClock, "now" | "after">): void {
    const end = clock.after(work);
    this.ends.push(end, customer);
    this.next = this.ends.earliest;
    this.latest = Math.max(this.latest, end);
    this.busy++;
  }

  finish(): number {
    const customer = this.ends.pop() | 0;
    this.next = this.ends.earliest;
    this.busy--;
    return customer;
  }

  outlasts(now: number): boolean {
    return this.latest > now;
  }

  updateRate(): void {}

  originMoved(move: OriginMove): void {
    this.latest = move.of(this.latest);
    this.ends.retime(move);
    this.next = this.ends.earliest;
  }
}

/**
 * Services that all run at one changing rate: a speed that depends on `system`, or processor sharing. Their ends are
 * kept in virtual time, which is the work that each service has received, so a change of rate moves none of them.
 */
export class VirtualTimePool implements ServicePool {
  readonly hasConstantSpeed = false;
  next = Infinity;
  busy = 0;
  private readonly speed: StateDependentValue;
  private readonly baseSpeed: number;
  private readonly shared: boolean;
  private readonly ends = new TimeHeap();
  private latest = 0;
  private rate = 0;
  /** The virtual time at real time `readAt`. */
  private virtualTime = 0;
  private readAt = 0;

  constructor(speed: StateDependentValue, baseSpeed: number, shared: boolean) {
    this.speed = speed;
    this.baseSpeed = baseSpeed;
    this.shared = shared;
  }

  get workRate(): number {
    return this.busy * this.rate;
  }

  start(customer: number, work: number, clock: Pick<EventClock, "now" | "after">): void {
    if (work > 0 && work * VIRTUAL_RANGE < this.readVirtualTime(clock.now)) this.restartVirtualTime();
    const end = this.readVirtualTime(clock.now) + work;
    this.ends.push(end, customer);
    this.latest = Math.max(this.latest, end);
    this.busy++;
  }

  finish(now: number): number {
    this.virtualTime = this.ends.earliest;
    this.readAt = now;
    if (--this.busy === 0) {
      this.virtualTime = 0;
      this.latest = 0;
    }
    return this.ends.pop() | 0;
  }

  outlasts(now: number): boolean {
    return this.latest > this.readVirtualTime(now);
  }

  updateRate(system: number, clock: EventClock): void {
    const left = this.ends.earliest - this.readVirtualTime(clock.now);
    this.rate = this.busy === 0 ? 0 : this.speed.at(system) / this.baseSpeed / (this.shared ? this.busy : 1);
    if (left <= 0 || isNoise(left, this.virtualTime)) {
      this.next = clock.now;
      return;
    }
    const duration = left / this.rate;
    const end = endOf(duration, clock);
    this.next = clock.movesFor(duration, end) ? endOf(duration, clock) : end;
  }

  originMoved(move: OriginMove): void {
    this.next = move.of(this.next);
    this.readAt = move.of(this.readAt);
  }

  private restartVirtualTime(): void {
    const { virtualTime } = this;
    this.ends.retime({ of: (end) => end - virtualTime });
    this.latest -= virtualTime;
    this.virtualTime = 0;
  }

  private readVirtualTime(now: number): number {
    this.virtualTime += this.rate * (now - this.readAt);
    this.readAt = now;
    return this.virtualTime;
  }
}

/** The end of `duration`, which is taken to be on a whole tick if only rounding keeps it off one. */
function endOf(duration: number, { now, fraction }: EventClock): number {
  const tick = snapped(now + duration + fraction);
  return tick > 0 && Number.isInteger(tick) ? Math.max(now, tick - fraction) : now + duration;
}
