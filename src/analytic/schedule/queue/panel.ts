/**
 * The distribution of the wait or the delay of those who arrive in a stretch of time.
 *
 * Customers who cannot meet a change of the servers all fare alike, so they are one cohort, which starts from the average
 * law. For the others the time of arrival matters. Their masses at a given time on the clock are smooth in it, so they are
 * interpolated between cohorts that arrive at the nodes of a Gauss rule. A stretch in which that is too rough is halved.
 */

import { type GaussPolynomial, gaussPolynomial } from "../../../numerics/gauss-polynomial.js";
import { lazy } from "../../../numerics/lazy.js";
import { eventWeights } from "../../../numerics/markov/uniformisation.js";
import { dot } from "../../../numerics/matrix.js";
import { plainSum } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { Cohorts, later, NEGLIGIBLE, type Part, type Usage, WHAT } from "./cohorts.js";
import { CUT_OFF, ForwardChain, type Stretch } from "./forward-chain.js";
import { eachState, type Grid } from "./grid.js";
import { birthRate, deathRate } from "./rates.js";
import type { Shift, Shifts } from "./shifts.js";
import { SERVING, type Tagged, taggedUnder, WAITING } from "./tagged.js";

/** The customers whose service starts within a time, or who are served and wait, or stay, for longer than it. */
export type Figure = "started" | "wait" | "delay";

/** The error that is sought: relative to a figure, and as a share of all who are admitted. */
const TOLERANCE = { relative: 1e-8, absolute: 1e-13 };
/** A cohort of which no more than this share waits until the next change is taken not to meet it. */
const GONE = 1e-16;
/** The error of a tail that is the difference between those who are served and those who have started. */
const CANCELLATION = 1e-12;
const MOST_NODES = 24;

export interface Setting {
  readonly shifts: Shifts;
  /** The number of the shift in which the stretch lies. */
  readonly shift: number;
  /** Whether all who are admitted are served. */
  readonly servesAll: boolean;
  /** The rate of admissions that counts as 1, and the duration of the whole slice. */
  readonly unit: number;
  readonly span: number;
  readonly usage: Usage;
}

/** The customers that count, divided by `unit`. */
export type Panel = (figure: Figure, time: number) => Value;

export function panelOf(stretch: Stretch, from: number, average: Grid, setting: Setting): Panel {
  const { shifts, servesAll, unit, span, usage } = setting;
  const { rates, duration } = stretch;
  const { limit } = usage;
  const shift = shifts.at(setting.shift);
  /** The time from the start of the stretch to the next change, and the rounding error of that. */
  const [change, slack] = [shift.to - from, 8 * Number.EPSILON * (from + duration)];
  const unchanging = (states: readonly Tagged[]): Cohorts =>
    new Cohorts(states, 0, (): Shift => ({ ...shift, to: Infinity }), false, usage);
  const together = lazy(() => unchanging([admittedUnder(average, stretch, unit)]));
  const meetsNoChange = lazy(
    () => change === Infinity || together().addAt(change - duration, ONLY_WAITING, new Float64Array(1))[0] <= GONE,
  );

  const events = duration * (unit + deathRate(rates, average.first + average.width - 1) + shift.service);
  const rule = gaussPolynomial(Math.min(MOST_NODES, Math.ceil(5 + 5 * events ** 0.4)));
  const arrivals = lazy(() => admittedAt(rule, stretch, average, setting));
  /** The cohorts at the nodes: by age while nothing changes, and by the clock from the first change on. */
  const early = lazy(() => unchanging(arrivals().map((state) => state.recounted(0))));
  const late = lazy(() => {
    const next = (index: number): Shift => shifts.at(setting.shift + 1 + index);
    const states = arrivals().map((state, node) =>
      later(state.recounted(0), shift, change - duration * rule.nodes[node], limit).recounted(
        next(0).count - shift.count,
      ),
    );
    return new Cohorts(states, shift.to, next, shifts.speedChanges, usage);
  });
  const halves = lazy(() => {
    let { start } = stretch;
    return [0, duration / 2].map((offset) => {
      const half = { ...stretch, start, duration: duration / 2 };
      const chain = new ForwardChain(half, limit);
      const laws = chain.run(eventWeights(chain.rate * half.duration, CUT_OFF));
      start = laws.end;
      usage.held += 500 + 2 * laws.average.masses.length;
      return panelOf(half, from + offset, laws.average, setting);
    });
  });
  const served = { together: lazy(() => together().served()), late: lazy(() => late().served()) };

  const interpolated = (figure: Figure, time: number): Value => {
    const factors = factorsOf(figure, servesAll);
    const base = factors.started < 0 ? served.late() : new Float64Array(rule.nodes.length);
    const sum = { value: 0, error: 0 };
    /** Adds the customers who arrive between two times from the start, given the masses of the cohorts for each. */
    const add = (first: number, last: number, massesAt: (arrival: number) => Float64Array): void => {
      if (last - first <= slack) return;
      limit.spend(1000 + 10 * rule.nodes.length ** 2, WHAT);
      let roughness = 0;
      const values = rule.nodes.map((node, n) => {
        const arrival = first + node * (last - first);
        const masses = massesAt(arrival);
        roughness += rule.weights[n] * rule.error(masses);
        return rule.at(masses, arrival / duration);
      });
      sum.value += (last - first) * dot(rule.weights, values);
      sum.error += (last - first) * (roughness + rule.error(values));
    };
    const unchanged = lazy(() => early().addAt(time, factors, base.slice()));
    let first = Math.max(0, Math.min(duration, change - time));
    add(0, first, unchanged);
    if (first === duration) return sum;
    const cohorts = late();
    const masses = new Float64Array(base.length);
    const changed = (arrival: number): Float64Array => {
      masses.set(base);
      return cohorts.addAt(from + arrival + time, factors, masses);
    };
    cohorts.followTo(from + duration + time);
    for (const end of cohorts.changes) {
      const kink = end - from - time;
      if (kink <= first || kink >= duration) continue;
      add(first, kink, changed);
      first = kink;
    }
    add(first, duration, changed);
    return sum;
  };

  return (figure, time) => {
    const factors = factorsOf(figure, servesAll);
    const inTime = time <= change - duration + slack;
    const isAlike =
      (inTime && factors.started >= 0) || (meetsNoChange() && (inTime || figure !== "delay" || !shifts.speedChanges));
    const floor = duration * (factors.started < 0 ? CANCELLATION : 2 * GONE);
    if (isAlike) {
      const base = factors.started < 0 ? served.together().slice() : new Float64Array(1);
      return { value: duration * together().addAt(time, factors, base)[0], error: floor };
    }
    // Over more events than this, so few nodes hardly ever suffice.
    if (events <= Math.max(256, average.width)) {
      const { value, error } = interpolated(figure, time);
      if (error <= TOLERANCE.relative * value + TOLERANCE.absolute * span || events < 0.1)
        return { value, error: error + floor };
    }
    const [first, second] = halves().map((half) => half(figure, time));
    return plainSum(first, second);
  };
}

const ONLY_WAITING = { waiting: 1, started: 0, serving: 0 };

/** Where not all are served, a tail is those who ever start, less those who have. */
function factorsOf(figure: Figure, servesAll: boolean): Record<Part, number> {
  if (figure === "started") return { waiting: 0, started: 1, serving: 0 };
  return { waiting: servesAll ? 1 : 0, started: servesAll ? 0 : -1, serving: figure === "delay" ? 1 : 0 };
}

/** The rate of admissions under a law, by the state in which they begin. */
function admittedUnder(law: Grid, { rates }: Stretch, unit: number): Tagged {
  const admitted = taggedUnder(law);
  eachState(law, (mass, excess, queue) => {
    const at = queue < 0 ? SERVING : WAITING + excess * admitted.stride + queue;
    admitted.values[at] += (mass * birthRate(rates, excess, queue)) / unit;
  });
  return admitted;
}

/** The same at each node of the rule. */
function admittedAt({ nodes }: GaussPolynomial, stretch: Stretch, average: Grid, { unit, usage }: Setting): Tagged[] {
  const chain = new ForwardChain(stretch, usage.limit);
  const mean = chain.rate * stretch.duration;
  const whole = eventWeights(mean, NEGLIGIBLE);
  const weights = Array.from(nodes, (node) => eventWeights(node * mean, NEGLIGIBLE).at);
  const [now, admitted] = [taggedUnder(average), weights.map(() => taggedUnder(average))];
  usage.limit.spend((nodes.length * whole.at.length * now.cost) / 4, WHAT);
  usage.held += 3 * nodes.length * (50 + now.values.length);
  chain.run(whole, (event) => {
    now.values.fill(0);
    chain.addAdmitted(now);
    for (let node = 0; node < nodes.length; node++)
      if (event < weights[node].length && weights[node][event] > NEGLIGIBLE)
        admitted[node].add(now, (weights[node][event] * chain.rate) / unit);
  });
  return admitted;
}
