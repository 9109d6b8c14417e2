/** The laws of a queue fed by sessions, by inverting their transforms. */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { mix, tails, total } from "../../../numerics/pmf/index.js";
import { bisect } from "../../../numerics/roots.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { extrapolatedTail, integerLaw } from "../../shared/integer-law.js";
import { shiftedLaw } from "../../shared/laws.js";
import { inTail } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { powersVanish, spectralRadius } from "./availability.js";
import { chooseContour, DEPTHS, inversionCost, invertOnContour } from "./contour.js";
import { type Backlog, drainingTail } from "./draining.js";
import { LastPacketPgf } from "./last-packet.js";
import { EMPTY_STATE_ERROR } from "./means.js";
import type { Contour } from "./sampling.js";
import type { SessionQueue } from "./series.js";
import { cumulant, type SessionSelection, workCumulant, workRate } from "./traffic.js";
import { type BacklogPgf, packetPgf, workPgf } from "./transforms.js";

/** Stands in for the log of the first singularity where that is far away, or where a law is bounded. */
const FAR = 3;
const MASS_TOLERANCE = 1e-8;

export class SessionLaws {
  private readonly logRadius = lazy(() => this.logRadiusWhere(() => true));
  private readonly contents = lazyBy((depth: number) => this.counted(workPgf, depth));
  private readonly packets = lazyBy(
    ([depth, whole]: [number, boolean]) => this.counted((queue, tilt) => packetPgf(queue, tilt, whole), depth),
    ([depth, whole]) => `${depth} ${whole || this.queue.time.max === 1}`,
  );

  constructor(private readonly queue: SessionQueue) {}

  /** Of the work less `served`, or 0. */
  content(served: 0 | 1, depth: number): Law {
    const { masses: byState, massNoise, tailNoise, tilt, floor } = this.contents(depth);
    const masses = mix(
      byState,
      byState.map(() => 1),
    );
    const above = tails(masses);
    const entry = (values: Float64Array, n: number, noise: number): Value =>
      this.widened({ value: Math.max(0, values[n] ?? 0), error: floor + noise * Math.exp(-tilt * n) });
    const listed = extrapolatedTail((n) => entry(above, n + served, tailNoise), Math.exp(-this.logRadius()), floor);
    const emptyQueue = this.widened({ value: masses[0] + masses[1], error: 2 * massNoise });
    const mass = (x: number): Value => (x === 0 && served ? emptyQueue : entry(masses, x + served, massNoise));
    return integerLaw({ ...listed, mass }, this.queue.limit);
  }

  /** Of the wait of an arbitrary packet, until its first slot is `left`, or with 0 of its delay. */
  time(left: 0 | 1, depth: number, mean?: () => Value): Law {
    const { availability, limit } = this.queue;
    const backlog = this.packets([depth, left === 0]);
    const next = drainingTail(backlog, left, availability, limit);
    // Every packet is there for a slot, so its delay is listed from 1 on.
    const least = 1 - left;
    if (least === 1) next();
    const listed = extrapolatedTail(
      () => this.widened(next()),
      spectralRadius(availability, this.logRadius(), limit),
      backlog.floor,
    );
    const beyondLeast = mean && ((): Value => ({ ...mean(), value: mean().value - least }));
    return shiftedLaw(integerLaw({ ...listed, mean: beyondLeast }, limit), least);
  }

  sessionDelay(selection: SessionSelection, depth: number): Law {
    const { sources, time, availability, limit } = this.queue;
    // A long session is slow even if the queue is short, so its tail may be the heavier one.
    const longOnesAreRare = (tilt: number): boolean =>
      sources.every(
        ({ length, bandwidth }, i) =>
          selection.shares[i] === 0 ||
          cumulant(bandwidth, cumulant(time, tilt)) + workCumulant(this.queue, tilt) < length.decay,
      );
    const logRadius = selection.length === undefined ? this.logRadiusWhere(longOnesAreRare) : this.logRadius();
    const contour = chooseContour(
      (tilt) => new LastPacketPgf(this.queue, selection, tilt),
      logRadius,
      depth,
      availability.states,
      ({ lead }, tilt) => spectralRadius(availability, tilt, limit) ** lead,
    );
    const { first, lead, sending } = contour.pgf;
    contour.pgf.calibrate();
    const backlog = this.inverted(contour, depth);
    const later = drainingTail(backlog, 0, availability, limit);
    const tail = (t: number): Value => {
      if (t >= lead) return later();
      const { value, error } = backlog.earlier[t];
      return { value: Math.max(0, sending[t] + value), error: backlog.floor + error };
    };
    // The time `first` is exceeded for certain.
    tail(0);
    const listed = extrapolatedTail(
      (x) => this.widened(tail(x + 1)),
      spectralRadius(availability, logRadius, limit),
      backlog.floor,
    );
    return shiftedLaw(integerLaw(listed, limit), first + 1);
  }

  /** The log of the largest z at which the queue's transforms converge and `also` holds. */
  private logRadiusWhere(also: (tilt: number) => boolean): number {
    const { availability, limit } = this.queue;
    const converges = (tilt: number): boolean =>
      tilt === 0 || (also(tilt) && powersVanish(availability, tilt, Math.exp(workCumulant(this.queue, tilt)), limit));
    return converges(FAR) ? FAR : bisect((tilt) => (converges(tilt) ? -1 : 1), 0, FAR);
  }

  private counted(make: (queue: SessionQueue, tilt: number) => BacklogPgf, depth: number): Backlog {
    const backlog = this.inverted(
      chooseContour((tilt) => make(this.queue, tilt), this.logRadius(), depth, this.queue.availability.states),
      depth,
    );
    const mass = total(backlog.masses.map(total));
    if (!(Math.abs(mass - 1) <= MASS_TOLERANCE + 2 * backlog.tailNoise))
      throw new Unsolved(`the inverted probabilities sum to ${mass}, not 1`);
    return backlog;
  }

  private inverted(contour: Contour, depth: number): Backlog {
    const { availability, limit } = this.queue;
    limit.foresee(inversionCost(contour), "the law for such long sessions");
    return { ...invertOnContour(contour, availability.states, limit), tilt: contour.tilt, floor: DEPTHS[depth].floor };
  }

  /** Adds the errors that are not noise: that of the inputs, which grows with the load and the depth of the tail. */
  private widened({ value, error }: Value): Value {
    const relative = EMPTY_STATE_ERROR + 1e-13 / (this.queue.availability.upFraction - workRate(this.queue));
    return inTail(value, relative, error);
  }
}
