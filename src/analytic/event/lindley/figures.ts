/** The laws of GI/GI/1 from the solution of Lindley's equation on one mesh, each figure with its error. */
import { lazy } from "../../../numerics/lazy.js";
import { valueAt } from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import { constantLaw, tailLaw } from "../../shared/laws.js";
import { EXACT_ONE, EXACT_ZERO, ratio, rounded, weightedSum } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import type { Mesh } from "./mesh.js";
import { Moments, varianceOf } from "./moments.js";
import { Probabilities } from "./probabilities.js";
import { SAME_POINT, type Tail } from "./tails.js";
import type { Walk } from "./walk.js";

/** Up to this many values of a service time are each added to the wait on their own. */
const FEW_ATOMS = 12;

/** `weight` × `figure` + `exact`. */
const plus = (figure: Value, exact: number, weight = 1): Value =>
  weightedSum([
    [weight, figure],
    [1, rounded(exact)],
  ]);

export class Figures {
  private readonly moments: Moments;
  private readonly chances: Probabilities;

  constructor(
    private readonly walk: Walk,
    mesh: Mesh,
  ) {
    this.moments = new Moments(walk, mesh);
    this.chances = new Probabilities(walk, mesh);
  }

  readonly wait = lazy((): Law => {
    const { moments, chances } = this;
    if (!this.walk.rises) return constantLaw(0);
    return tailLaw({
      mean: () => moments.wait(1),
      variance: () => varianceOf(moments.wait(1), moments.wait(2)),
      tail: (x) => chances.waitsLonger(x),
      mass: (x) => chances.atom(x, [{ at: 0, mass: 1 }]),
    });
  });

  readonly delay = lazy((): Law => {
    const { service, serviceTime, rises } = this.walk;
    if (!rises) return serviceTime.law();
    const separate = service.atoms.length <= FEW_ATOMS ? service.atoms : [];
    const rest = separate.length > 0 ? service.continuous : service.whole;
    const mass = (x: number): Value => this.chances.atom(x, service.atoms);
    const tail = (x: number): Value => {
      if (x <= service.min * (1 + SAME_POINT) && mass(x).value === 0) return EXACT_ONE;
      const parts = separate.map(({ at, mass }): [number, Value] => [
        mass,
        this.wait().tail(Math.abs(x - at) <= 10 * SAME_POINT * x ? 0 : x - at),
      ]);
      const isJump = separate.length === 0 && mass(x).value > 0;
      if (rest.mass > 0)
        parts.push([1, this.chances.convolved(x, rest, isJump, (wait, y) => wait.expected(rest, y, -1))]);
      return weightedSum(parts);
    };
    return tailLaw({
      // Rounding must not put an atom out of range.
      min: service.atoms[0]?.at === service.min ? service.min * (1 - SAME_POINT) : service.min,
      mean: () => plus(this.wait().mean(), serviceTime.mean),
      variance: () => plus(this.wait().variance(), serviceTime.variance),
      tail,
      mass,
    });
  });

  /** The time for which the work would keep the server busy. With the chance `load`, it is a wait and a residual service. */
  readonly work = lazy((): Law => {
    const { service, serviceTime, gap, rises } = this.walk;
    const load = service.mean / gap.mean;
    const residual = (order: number): number => serviceTime.moment(order + 1) / ((order + 1) * gap.mean);
    const mean = (): Value => plus(this.moments.wait(1), residual(1), load);
    const second = (): Value =>
      weightedSum([
        [load, this.moments.wait(2)],
        [1, plus(this.moments.wait(1), residual(2), 2 * residual(1))],
      ]);
    const above = (wait: Tail, x: number): number => {
      const parts = wait.panels.map((panel) => {
        const [from, to] = [Math.max(0, x - panel.to), panel.from < 0 ? service.whole.end : x - panel.from];
        return to > from ? service.whole.integral(from, to, (s) => valueAt(panel, x - s)) : 0;
      });
      return total(parts) / gap.mean;
    };
    return tailLaw({
      max: rises ? Infinity : serviceTime.work.max / serviceTime.speed,
      mean,
      variance: () => varianceOf(mean(), second()),
      tail: (x) => (x === 0 ? rounded(load) : this.chances.above(x, (wait) => above(wait, x))),
    });
  });

  /** The mean time from the start of one busy period to that of the next. */
  cycle(): Value {
    return ratio(rounded(this.walk.gap.mean), this.chances.idlesLonger(0));
  }

  readonly idlePeriod = lazy((): Law => {
    const { gapTime, serviceTime, service, drift, atoms } = this.walk;
    if (gapTime.variance + serviceTime.variance === 0) return constantLaw(drift);
    const perPeriod = (perCustomer: Value): Value => ratio(perCustomer, this.chances.idlesLonger(0));
    const mean = (): Value => perPeriod({ value: drift, error: 4 * Number.EPSILON * gapTime.mean });
    const longest = gapTime.work.max - service.min;
    const tail = (x: number): Value =>
      x + this.walk.slackAt(x) >= longest ? EXACT_ZERO : perPeriod(this.chances.idlesLonger(x));
    return tailLaw({
      mean,
      variance: () => varianceOf(mean(), perPeriod(this.moments.idle(2))),
      tail: (x) => (x === 0 ? EXACT_ONE : tail(x)),
      mass: (x) => (x > 0 && atoms.length > 0 ? perPeriod(this.chances.atom(-x, atoms)) : EXACT_ZERO),
    });
  });
}
