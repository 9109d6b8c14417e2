import { TimeHeap } from "../collections/heap.js";
import type { BySystem } from "./by-system.js";
import { snapped } from "./timebase.js";

/** The services in progress, each known by its first customer. */
export interface ServicePool {
  /** When the first of them ends. */
  readonly next: number;
  readonly busy: number;
  /** The work that all of them together get through per tick. */
  readonly drain: number;
  start(customer: number, work: number, now: number): void;
  finish(now: number): number;
  /** Whether some service goes on past `now`. */
  outlasts(now: number): boolean;
  /** Called after every event. */
  adapt(system: number, now: number): void;
}

/** Servers of constant speed, limited in number or not. */
export class SteadyPool implements ServicePool {
  next = Infinity;
  busy = 0;
  private readonly ends = new TimeHeap();
  private latest = 0;

  get drain(): number {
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

  adapt(): void {}
}

/**
 * Services that all run at one changing pace: a speed that depends on `system`, or processor sharing. Their ends are
 * kept on a clock of work done, so a change of pace moves none of them.
 */
export class PacedPool implements ServicePool {
  next = Infinity;
  busy = 0;
  private readonly speed: BySystem;
  private readonly baseSpeed: number;
  private readonly shared: boolean;
  private readonly ends = new TimeHeap();
  private latest = 0;
  private pace = 0;
  /** The work clock, as read at time `readAt`. */
  private done = 0;
  private readAt = 0;

  constructor(speed: BySystem, baseSpeed: number, shared: boolean) {
    this.speed = speed;
    this.baseSpeed = baseSpeed;
    this.shared = shared;
  }

  get drain(): number {
    return this.busy * this.pace;
  }

  start(customer: number, work: number, now: number): void {
    const end = this.read(now) + work;
    this.ends.push(end, customer);
    this.latest = Math.max(this.latest, end);
    this.busy++;
  }

  finish(now: number): number {
    this.done = this.ends.earliest;
    this.readAt = now;
    if (--this.busy === 0) {
      this.done = 0;
      this.latest = 0;
    }
    return this.ends.pop() | 0;
  }

  outlasts(now: number): boolean {
    return this.latest > this.read(now);
  }

  adapt(system: number, now: number): void {
    const left = this.ends.earliest - this.read(now);
    this.pace = this.busy === 0 ? 0 : this.speed.at(system) / this.baseSpeed / (this.shared ? this.busy : 1);
    this.next = left > 0 ? Math.max(now, snapped(now + left / this.pace)) : now;
  }

  private read(now: number): number {
    this.done += this.pace * (now - this.readAt);
    this.readAt = now;
    return this.done;
  }
}
