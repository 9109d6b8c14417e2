/**
 * The clock of the general kernel. A double has 16 digits, so at time 1e9 a service of 1e-7 would end when it began.
 * Before that happens, the clock moves its origin to the present, and every part that holds a time subtracts the same.
 */

import { REAL_ZERO } from "../../real-zero.js";

/** Holds times on the clock. */
export interface TimeHolder {
  /** Replaces each of its times by `move.of(time)`. */
  originMoved(move: OriginMove): void;
}

export interface ClockOwner extends TimeHolder {
  /** Whether so many times are held that moving the origin now would slow the run down. */
  readonly isCostlyToMove: boolean;
}

/** Where moves are costly, the tolerance is this many times larger. */
const LEEWAY = 2 ** 10;

/**
 * One move of the origin. An origin lies a `fraction` of a tick past a whole tick of the run, so the whole ticks are at
 * k - fraction. A time on one of them is always computed in that way, which keeps the ties among them exact.
 */
export class OriginMove {
  readonly distance: number;
  /** The whole ticks passed, and the fraction of the new origin, which is at most a half in size. */
  readonly ticks: number;
  readonly fraction: number;
  private readonly oldFraction: number;

  constructor(distance: number, oldFraction: number) {
    this.distance = distance;
    this.oldFraction = oldFraction;
    this.ticks = Math.round(distance + oldFraction);
    this.fraction = distance === this.ticks - oldFraction ? 0 : distance - this.ticks + oldFraction;
  }

  of(time: number): number {
    const tick = Math.round(time + this.oldFraction);
    return time === tick - this.oldFraction ? tick - this.ticks - this.fraction : time - this.distance;
  }
}

export class EventClock {
  /** In ticks since the origin, as are all times that the parts of the kernel hold. */
  now = REAL_ZERO;
  /** In ticks since the start of the run, and rounded. */
  origin = REAL_ZERO;
  /** See `OriginMove`. */
  fraction = REAL_ZERO;
  owner: ClockOwner | undefined = undefined;
  private wholeTicks = 0;
  private readonly tolerance: number;

  /** `tolerance` is the share of a duration that may be lost to rounding. With Infinity the origin never moves. */
  constructor(tolerance: number) {
    this.tolerance = tolerance;
  }

  /** The time when `duration` has passed. This may move the origin, so a time that was read before is out of date. */
  after(duration: number): number {
    const { now } = this;
    const time = now + duration;
    const error = Math.abs(time - now - duration);
    if (error > this.tolerance * duration || (this.fraction !== 0 && duration === Math.floor(duration)))
      // The plus tells V8 that this is a number too, so that it need not box the usual result.
      return +this.carefullyAfter(duration);
    return time;
  }

  /** Moves the origin if `time`, which stands for the end of `duration`, is too far off. Says whether it did. */
  movesFor(duration: number, time: number): boolean {
    const { now, owner } = this;
    const error = Math.abs(time - now - duration);
    if (!(error > this.tolerance * duration) || now === 0 || !owner) return false;
    if (error <= LEEWAY * this.tolerance * duration && owner.isCostlyToMove) return false;
    const move = new OriginMove(now, this.fraction);
    this.now = 0;
    this.wholeTicks += move.ticks;
    this.fraction = move.fraction;
    this.origin = this.wholeTicks + move.fraction;
    owner.originMoved(move);
    return true;
  }

  private carefullyAfter(duration: number): number {
    this.movesFor(duration, this.now + duration);
    const { now, fraction } = this;
    const tick = Math.round(now + fraction);
    return now === tick - fraction && Number.isInteger(duration) ? tick + duration - fraction : now + duration;
  }
}
