/** The random walk whose step U is a service time less a gap. The wait has the law of its maximum (Lindley 1952). */

import { lazy } from "../../../numerics/lazy.js";
import { PanelFunction } from "../../../numerics/panel-function.js";
import type { Panel } from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { EXACT_ZERO } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { expectation } from "../shared/expectation.js";
import type { RandomTime } from "../shared/random-time.js";
import { DIFFERENCE_NOISE, FittedTime, tailOfDifference } from "./fitted-time.js";
import { type Atom, isSingular, type Kink, merged, SAME_POINT } from "./tails.js";

const WHAT = "the law of a service time less a gap";
/** From this order on, a kink is as good as smooth. */
const SMOOTH = 9;
const MOST_KINKS = 3000;
/** The wait is followed until its tail is about exp(-`DEPTH`), but to at most `LONGEST` times the mean rise. */
const DEPTH = 42;
const LONGEST = 1e24;
/** The most steps that are taken to list the atoms of the wait, and the mass from which an atom is followed. */
const MOST_ATOM_STEPS = 2e5;
const LIGHTEST = 1e-16;

export class Walk {
  readonly gap: FittedTime;
  readonly service: FittedTime;
  /** -E[U]. */
  readonly drift: number;
  /** Points this close together differ by the rounding of the times alone. */
  readonly slack: number;
  readonly atoms: readonly Atom[];
  private readonly kinks: readonly Kink[];
  /** P(-U > v), for v >= 0. */
  readonly fall: PanelFunction;
  /** P(U > u) for u >= 0, and -P(U <= u) for u < 0: the net chance that a step crosses a level u above its start. */
  readonly crossing: PanelFunction;
  /** Whether a step can go up, so that anybody waits. */
  readonly rises: boolean;
  /** E[U | U > 0]. */
  readonly meanRise: number;
  /** The relative error of any figure that comes from that of `crossing`. It grows with the load. */
  readonly noise: number;
  /** The same for the figures of the wait alone, which also lose digits where hardly anybody waits. */
  readonly waitNoise: number;
  /** Where rounding may hide all or some of the waits, this bounds their chance. Otherwise it is 0. */
  readonly unresolved: number;
  /** The largest wait that is followed. */
  readonly reach: number;

  constructor(
    readonly gapTime: RandomTime,
    readonly serviceTime: RandomTime,
    readonly limit: WorkLimit,
  ) {
    [this.gap, this.service] = [gapTime, serviceTime].map((time) => new FittedTime(time.pieces(), time.mean, limit));
    this.drift = gapTime.mean - serviceTime.mean;
    this.slack = SAME_POINT * gapTime.mean;
    const pairs = this.service.kinks.length * this.gap.kinks.length;
    limit.hold(300 * pairs, WHAT);
    limit.foresee(3e4 * pairs, WHAT);
    const steps = this.service.atoms.flatMap((up) =>
      this.gap.atoms.map((down) => ({ at: up.at - down.at, mass: up.mass * down.mass })),
    );
    this.atoms = merged(steps, this.slack);
    this.kinks = this.sums(this.service.kinks, this.gap.kinks.map(opposite));
    // Each kink takes a panel, and one that is singular takes dozens.
    const fitting = total(this.kinks.map(({ order }) => (isSingular(order) ? 40 : 1)));
    limit.foresee(fitting * (this.gap.continuous.mass + this.service.continuous.mass > 0 ? 1e6 : 1e4), WHAT);
    const rise = tailOfDifference(this.service, this.gap, this.kinks, this.atoms, limit);
    const fall = tailOfDifference(
      this.gap,
      this.service,
      this.kinks.map(opposite),
      this.atoms.map(opposite).reverse(),
      limit,
    );
    this.fall = new PanelFunction(fall, limit);
    this.crossing = new PanelFunction([...fall.map(mirrored).reverse(), ...rise], limit);
    this.rises = rise.length > 0;

    const [chance, area] = [this.crossing.at(0), this.crossing.integral(0, this.crossing.end, () => 1)];
    const unsure = this.rises ? DIFFERENCE_NOISE * this.service.whole.at(this.gap.min) : 0;
    this.meanRise = chance > 10 * unsure && area > 0 ? area / chance : serviceTime.mean;
    this.noise = 1e-12 * (1 + (2 * Math.abs(area)) / this.drift);
    this.waitNoise = this.noise + (unsure && unsure / Math.max(unsure, chance));
    this.unresolved = unsure > 1e-3 * chance ? 1e-13 + 10 * Math.max(0, chance) : 0;
    let reach = this.meanRise;
    while (reach < LONGEST * this.meanRise && !this.staysBelow(reach)) reach *= 1.25;
    this.reach = this.rises ? reach : 0;
  }

  /** A point this close to `x` is taken to be `x`. */
  slackAt(x: number): number {
    return 10 * (this.slack + SAME_POINT * Math.abs(x));
  }

  /** Lundberg's inequality for the steps up to `level`: E[exp(θU)] <= 1 at θ = `DEPTH` / `level`. */
  private staysBelow(level: number): boolean {
    const growth = (u: number): number => Math.exp((DEPTH * u) / level);
    let sum = 0;
    for (let n = -12; n < 12; n++) sum += this.crossing.integral((n * level) / 12, ((n + 1) * level) / 12, growth);
    return sum <= 0;
  }

  /**
   * What E[W^`order`] loses when the wait W is followed only up to `reach`. A heavy tail gets there in one long service
   * (Pakes 1975), and a light one hardly ever.
   */
  beyondReach(order: number): Value {
    if (!this.rises) return EXACT_ZERO;
    const { reach, drift, gap, crossing } = this;
    // This is the integral of u^order P(U > u) from `reach` on. Beyond the panels of `crossing`, the gap hardly counts.
    let sum = 0;
    for (let from = reach; from < crossing.end; from *= 2)
      sum += Math.abs(crossing.integral(from, 2 * from, (u) => u ** order));
    const [power, end] = [order + 1, Math.max(reach, crossing.end)];
    const excess = (x: number): number => ((x - gap.min) ** power - end ** power) / power;
    if (this.serviceTime.work.max === Infinity)
      sum += expectation(this.serviceTime.pieces(), excess, this.limit, { from: end + gap.min, tolerance: 1e-10 });
    const value = sum / drift;
    const longGaps = gap.whole.integral(reach / 100, reach / 100 + gap.whole.end, () => 1);
    const doubt = Math.min(3, 1e-9 + (100 * this.meanRise * gap.mean) / (drift * reach) + (10 * longGaps) / drift);
    // Many short steps together do not get much further than this.
    const lightReach = Math.min(reach, (1e4 * this.meanRise * gap.mean) / drift);
    return { value, error: value * doubt + 3 * Math.exp(-DEPTH) * lightReach ** order };
  }

  /** The sharpest kinks of the law of the wait, in ascending order. They are those of the walk's first few steps. */
  readonly waitKinks = lazy((): Kink[] => {
    let all: Kink[] = [];
    let newest: Kink[] = [{ at: 0, order: 0 }];
    for (
      let step = 0;
      step < 40 && newest.length > 0 && (step === 0 || newest.length * this.kinks.length < 20 * MOST_KINKS);
      step++
    ) {
      const reached = this.sums(newest, this.kinks).filter(({ at }) => at >= -this.slack && at < this.reach);
      const known = new Set(all);
      all = this.sharpest([...all, ...reached]);
      newest = all.length < MOST_KINKS ? all.filter((kink) => !known.has(kink)) : [];
    }
    return all;
  });

  /**
   * The atoms of the wait, as multiples of the one at 0: the mean visits of a walk from 0 that takes only steps that are
   * atoms, until it is no longer above 0. `missing` is the mass that was not followed.
   */
  readonly waitAtoms = lazy((): { atoms: Atom[]; missing: number } => {
    const visits: Atom[][] = [[{ at: 0, mass: 1 }]];
    let [missing, steps] = [0, 0];
    for (let newest = visits[0]; newest.length > 0; visits.push(newest)) {
      steps += 20 + newest.length * this.atoms.length;
      if (steps > MOST_ATOM_STEPS)
        throw new Unsolved(
          "both the gaps and the services have values with a probability of their own, which gives the wait too many such values to follow",
        );
      this.limit.spend(300 * newest.length * this.atoms.length, WHAT);
      const moved = newest.flatMap((from) =>
        this.atoms.map(({ at, mass }) => ({ at: from.at + at, mass: from.mass * mass })),
      );
      const above = merged(moved, this.slack).filter(({ at }) => at > 10 * this.slack);
      missing += total(above.map(({ mass }) => (mass < LIGHTEST ? mass : 0)));
      newest = above.filter(({ mass }) => mass >= LIGHTEST);
    }
    return { atoms: merged(visits.flat(), this.slack), missing: missing * visits.length };
  });

  /** The kinks of the sum of two independent variables. */
  private sums(some: readonly Kink[], others: readonly Kink[]): Kink[] {
    this.limit.spend(300 * some.length * others.length, WHAT);
    const all = some.flatMap((one) => others.map(({ at, order }) => ({ at: one.at + at, order: one.order + order })));
    return this.sharpest(all.filter(({ order }) => order < SMOOTH));
  }

  /** In ascending order, with only the sharpest kink at each point. */
  private sharpest(kinks: Kink[]): Kink[] {
    const kept: Kink[] = [];
    for (const kink of kinks.sort((a, b) => a.at - b.at)) {
      const last = kept.at(-1);
      if (!last || kink.at - last.at > this.slack + SAME_POINT * Math.abs(kink.at)) kept.push(kink);
      else if (kink.order < last.order) kept[kept.length - 1] = kink;
    }
    return kept;
  }
}

const opposite = <Point extends { at: number }>(point: Point): Point => ({ ...point, at: -point.at });

/** The panel of -f(-x). */
function mirrored({ from, to, series, error }: Panel): Panel {
  return { from: -to, to: -from, series: series.map((term, k) => (k % 2 === 0 ? -term : term)), error };
}
