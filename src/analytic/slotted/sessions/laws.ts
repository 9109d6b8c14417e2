/** The distributions in a queue fed by sessions, by numerical inversion of their generating functions. */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { mix, tails, total } from "../../../numerics/pmf/index.js";
import { bisect } from "../../../numerics/roots.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { extrapolatedTail, integerLaw } from "../../shared/integer-law.js";
import { scaledLaw } from "../../shared/laws.js";
import { inTail } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { powersVanish, spectralRadius } from "./availability.js";
import { type ContourResolution, chooseContour, type InvertedPgf, invertOnContour } from "./contour.js";
import { drainingTail } from "./draining.js";
import { EMPTY_STATE_ERROR } from "./empty-state.js";
import { LastPacketPgf } from "./last-packet.js";
import type { SessionQueue } from "./queue.js";
import { cumulant, type SessionSelection } from "./traffic.js";
import { type BacklogKind, backlogPgf } from "./transforms.js";

/** Replaces the log of the radius of convergence where that is larger, or infinite. */
const MAX_LOG_RADIUS = 3;
const MASS_TOLERANCE = 1e-8;

export class SessionLaws {
  private readonly logRadius = lazy(() => this.logRadiusWhere(() => true));
  private readonly backlog = lazyBy((key: [BacklogKind, ContourResolution]) => this.invert(...key), JSON.stringify);

  constructor(private readonly queue: SessionQueue) {}

  /** Only for packets that take one slot: the number in the system is then the work. */
  content(name: "system" | "queue", resolution: ContourResolution): Law {
    const { masses: byState, massNoise, tailNoise, tilt, floor } = this.backlog(["work", resolution]);
    const served = name === "queue" ? 1 : 0;
    const masses = mix(byState);
    const above = tails(masses);
    const entry = (values: Float64Array, n: number, noise: number): Value =>
      this.widened({ value: Math.max(0, values[n] ?? 0), error: floor + noise * Math.exp(-tilt * n) });
    const listed = extrapolatedTail((n) => entry(above, n + served, tailNoise), Math.exp(-this.logRadius()), floor);
    const emptyQueue = this.widened({ value: masses[0] + masses[1], error: 2 * massNoise });
    const mass = (x: number): Value => (x === 0 && served ? emptyQueue : entry(masses, x + served, massNoise));
    return integerLaw({ ...listed, mass }, this.queue.limit);
  }

  /** The wait or delay of an arbitrary packet. `mean` is its mean, if that is known by another route. */
  time(name: "wait" | "delay", resolution: ContourResolution, mean?: () => Value): Law {
    const backlog = this.backlog([this.queue.time.max === 1 ? "delay" : name, resolution]);
    // The wait is over when only the packet's own first slot of work is left.
    const next = drainingTail(backlog, name === "wait" ? 1 : 0, this.queue);
    // A delay is at least 1, so its tail at 0 is skipped.
    if (name === "delay") next();
    return this.timeLaw(next, name === "delay" ? 1 : 0, this.logRadius(), backlog.floor, mean);
  }

  sessionDelay(selection: SessionSelection, resolution: ContourResolution): Law {
    const { queue } = this;
    // A long session is slow even if the queue is short, so the tail of the length may be the heavier one.
    const lengthConverges = (tilt: number): boolean =>
      queue.sources.every(
        ({ length, bandwidth }, i) =>
          selection.shares[i] === 0 ||
          cumulant(bandwidth, cumulant(queue.time, tilt)) + queue.workCumulant(tilt) < length.decay,
      );
    const logRadius = selection.length === undefined ? this.logRadiusWhere(lengthConverges) : this.logRadius();
    const contour = chooseContour((tilt) => new LastPacketPgf(queue, selection, tilt), logRadius, resolution, queue);
    const { first, lead, sending } = contour.pgf;
    contour.pgf.calibrate();
    const backlog = invertOnContour(contour, queue);
    const later = drainingTail(backlog, 0, queue);
    const tail = (t: number): Value => {
      if (t >= lead) return later();
      const { value, error } = backlog.earlier[t];
      return { value: Math.max(0, sending[t] + value), error: backlog.floor + error };
    };
    // The time `first` is exceeded for certain, so its tail is skipped.
    tail(0);
    return this.timeLaw((x) => tail(x + 1), first + 1, logRadius, backlog.floor);
  }

  /** A time of at least `min` slots. `tail(x)` is P(time > `min` + x), and is called for x = 0, 1, 2, ... in turn. */
  private timeLaw(tail: (x: number) => Value, min: number, logRadius: number, floor: number, mean?: () => Value): Law {
    const listed = extrapolatedTail((x) => this.widened(tail(x)), spectralRadius(this.queue, logRadius), floor);
    const meanAboveMin = mean && ((): Value => ({ ...mean(), value: mean().value - min }));
    return scaledLaw(integerLaw({ ...listed, mean: meanAboveMin }, this.queue.limit), 1, min);
  }

  /** The log of the largest z at which the queue's generating functions converge and `also` holds. */
  private logRadiusWhere(also: (tilt: number) => boolean): number {
    const converges = (tilt: number): boolean =>
      tilt === 0 || (also(tilt) && powersVanish(this.queue, tilt, Math.exp(this.queue.workCumulant(tilt))));
    return converges(MAX_LOG_RADIUS) ? MAX_LOG_RADIUS : bisect((tilt) => (converges(tilt) ? -1 : 1), 0, MAX_LOG_RADIUS);
  }

  private invert(kind: BacklogKind, resolution: ContourResolution): InvertedPgf {
    const { queue } = this;
    const contour = chooseContour((tilt) => backlogPgf(kind, queue, tilt), this.logRadius(), resolution, queue);
    const backlog = invertOnContour(contour, queue);
    const mass = total(backlog.masses.map(total));
    if (!(Math.abs(mass - 1) <= MASS_TOLERANCE + 2 * backlog.tailNoise))
      throw new Unsolved(`the inverted probabilities sum to ${mass}, not 1`);
    return backlog;
  }

  /** Adds the error of the inputs, which grows with the load and with the distance into the tail. */
  private widened({ value, error }: Value): Value {
    return inTail(value, EMPTY_STATE_ERROR + 1e-13 / (this.queue.availability.upFraction - this.queue.workRate), error);
  }
}
