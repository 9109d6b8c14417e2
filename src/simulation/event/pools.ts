import { TimeHeap } from "../collections/heap.js";
import type { StateDependentValue } from "./state-dependent.js";
import { snapped } from "./timebase.js";

/** The services in progress, each known by its first customer. */
export interface ServicePool {
  /** When the first of them ends. */
  readonly next: number;
  readonly busy: number;
  /** The work that all of them together complete per tick. */
  readonly workRate: number;
  start(customer: number, work: number, now: number): void;
  finish(now: number): number;
  /** Whether some service goes on past `now`. */
  outlasts(now: number): boolean;
  /** Called after every event. */
  updateRate(system: number, now: number): void;
}

/** Servers of constant speed, limited in number or not. */
export class ConstantSpeedPool implements ServicePool {
  next = Infinity;
  busy = 0;
  private readonly ends = new TimeHeap();
  private latest = 0;

  get workRate(): number {
    return this.busy;
  }

  start(customer: number, work: number, now: number): void {
    const end = now + work;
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
}

/**
 * Services that all run at one changing rate: a speed that depends on `system`, or processor sharing. Their ends are
 * kept in virtual time, which is the work that each service has received, so a change of rate moves none of them.
 */
export class VirtualTimePool implements ServicePool {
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

  start(customer: number, work: number, now: number): void {
    const end = this.readVirtualTime(now) + work;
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

  updateRate(system: number, now: number): void {
    const left = this.ends.earliest - this.readVirtualTime(now);
    this.rate = this.busy === 0 ? 0 : this.speed.at(system) / this.baseSpeed / (this.shared ? this.busy : 1);
    this.next = left > 0 ? Math.max(now, snapped(now + left / this.rate)) : now;
  }

  private readVirtualTime(now: number): number {
    this.virtualTime += this.rate * (now - this.readAt);
    this.readAt = now;
    return this.virtualTime;
  }
}
