/** The periodic state: the law that one pass through a repeating schedule leaves as it is. */
import { AndersonHistory } from "../../../numerics/fixed-point.js";
import { plus, proportions, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { lastUpwardDrift } from "../../event/markov/birth-death-process.js";
import { certainly, columnSums, distance, eachState, type Grid, reframed } from "./grid.js";
import { meanOf, type Pass, passFrom } from "./pass.js";
import { birthRate, deathRate, poissonReach, type Rates, stateCost } from "./rates.js";

const WHAT = "finding the periodic state";
/** Periods are simply repeated as long as each shrinks the change by this factor. */
const FAST = 0.1;
/** A pass that changes the law by no more than this, beside its rounding, has converged. */
const CONVERGED = 1e-20;
/** The search ends when so many passes have not halved the change. */
const PATIENCE = 12;
/** The error is taken to be this many times its estimate. */
const SAFETY = 10;

export function periodicPass(all: readonly Rates[], lead: number, limit: WorkLimit): Pass {
  const { count } = all[all.length - 1];
  const passOf = (law: Grid): Pass => passFrom(law, count, all, lead, limit);
  const varies = all.some((rates) => rates.varies);
  let law = certainly(0, count);
  for (let [period, before] = [0, Infinity]; ; period++) {
    const pass = passOf(law);
    const width = Math.max(law.first + law.width, pass.end.first + pass.end.width) + count;
    const rows = Math.max(law.rows, pass.end.rows);
    const [start, end] = [law, pass.end].map((one) => reframed(one, rows, -count, width).masses);
    const change = distance(end, start, pass.relative);
    if (change <= CONVERGED + pass.absolute) {
      // Only this can tell that there is no second mode, which the passes have yet to reach.
      if (varies) averagedChain(all, width, limit);
      return withError(pass, change, 1);
    }
    if (period > 1 && change > FAST * before) return accelerated(pass.end, all, passOf, limit);
    [law, before] = [pass.end, change];
  }
}

/** The error of the law is about its change in one pass, times the periods that the queue takes to forget. */
function withError(pass: Pass, change: number, observed: number): Pass {
  const sums = columnSums(pass.end);
  const mean = total(sums.map((mass, column) => mass * column));
  const variance = total(sums.map((mass, column) => mass * (column - mean) ** 2));
  const departures = total(pass.slices.map((slice) => slice.weight * slice.duration * meanOf(slice, birthRate)));
  // A random walk takes about so long to cross its stationary law.
  const periods = SAFETY * Math.max(observed, variance > 0 ? 1 + (4 * variance) / departures : 1);
  return { ...pass, relative: periods * pass.relative, absolute: periods * (change + pass.absolute) };
}

/**
 * Near a load of 1, the slow changes are those of a long queue, which feels only the average rates. So each residual is
 * carried through the birth-death process with those rates, and Anderson's extrapolation removes what is left.
 */
function accelerated(reached: Grid, all: readonly Rates[], passOf: (law: Grid) => Pass, limit: WorkLimit): Pass {
  const counts = all.map(({ count }) => count);
  const count = counts[counts.length - 1];
  const chain = averagedChain(all, count + reached.first + reached.width, limit);
  const width = chain.stationary.length;
  // A system that fills over many periods is still far from its periodic state, and the corrections hold only near it.
  const from = passOf(passOf({ rows: 1, first: -count, width, masses: chain.stationary }).end).end;
  const rows = from.rows > 1 ? counts.reduce((a, b) => Math.max(a, b)) - count + 1 : 1;
  limit.hold(100 * rows * width, WHAT);
  const gridOf = (masses: Float64Array): Grid => ({ rows, first: -count, width, masses });
  const history = new AndersonHistory(1e-9);
  const tried: { law: Float64Array; residual: number }[] = [];
  let best: { pass: Pass; law: Float64Array; change: number } | undefined;
  let { masses: law } = reframed(from, rows, -count, width);
  for (let [stalled, record] = [0, Infinity]; stalled < PATIENCE && record > CONVERGED; stalled++) {
    limit.spend(300 * law.length, WHAT);
    const pass = passOf(gridOf(law));
    const end = reframed(pass.end, rows, -count, width).masses;
    let outside = 0;
    eachState(pass.end, (mass, excess, queue) => {
      if (excess >= rows || count + queue >= width) outside += mass;
    });
    const change = distance(end, law, pass.relative) + outside;
    if (!best || change < best.change) best = { pass, law, change };
    if (change < record / 2) [stalled, record] = [0, change];
    if (tried.length < 20) tried.push({ law, residual: distance(end, law, 0) });

    const next = proportions(end);
    const sums = columnSums(gridOf(next));
    const correction = chain.accumulated(plus(sums, columnSums(gridOf(law)), -1));
    const added = total(correction);
    const corrected = next.map((mass, at) => {
      const share = sums[at % width] > 0 ? mass / sums[at % width] : Number(at < width);
      return Math.max(mass / 2, mass * (1 - added) + share * correction[at % width]);
    });
    law = proportions(history.extrapolate(corrected, plus(corrected, law, -1)));
  }
  if (!best || !(best.change < 1e-9)) throw new Unsolved(`${WHAT} did not converge`);
  const found = best.law;
  const forgetting = tried.map(({ law, residual }) => (residual > 1e-12 ? distance(law, found, 0) / residual : 1));
  return withError(best.pass, best.change, Math.max(...forgetting));
}

interface AveragedChain {
  /** The law of the number present. It is wide enough to cover the periodic state. */
  readonly stationary: Float64Array;
  /** The sum of what becomes of a change of the law in all later periods, up to a multiple of the stationary law. */
  accumulated(change: Float64Array): Float64Array;
}

/** The birth-death process with the average rates. `reached` is the width of a law that the passes have given. */
function averagedChain(all: readonly Rates[], reached: number, limit: WorkLimit): AveragedChain {
  const inPeriod = (rate: (rates: Rates) => number): number => {
    limit.spend(all.length * stateCost(all[0]), WHAT);
    return all.reduce((sum, rates) => sum + rates.duration * rate(rates), 0);
  };
  const most = all.reduce((a, { count }) => Math.max(a, count), 1);
  const overtime = overtimeOf(all, most, limit);
  const birth = (present: number): number => inPeriod((rates) => birthRate(rates, 0, present - rates.count));
  const death = (present: number): number =>
    inPeriod((rates) => deathRate(rates, present - rates.count)) + overtime * Math.min(1, present / most);
  const rising = lastUpwardDrift({ birth, death }, 1.05);
  if (rising > 1e7) throw new Unsolved("the queue grows from one period to the next, so there is no periodic state");

  const [births, deaths, heights] = [[birth(0)], [0], [0]];
  let [height, peak, mode, valley, end] = [0, 0, 0, 0, Infinity];
  for (let present = 1; present < end; present++) {
    limit.hold(100 * present, WHAT);
    births.push(birth(present));
    deaths.push(death(present));
    height += Math.log(births[present - 1] / deaths[present]);
    heights.push(height);
    if (!(height < Infinity)) throw new Unsolved("nobody leaves, so there is no periodic state");
    // Both are logarithms: the valley is a millionth of a mode on either side.
    if (valley < peak - 14 && height > Math.max(valley + 14, peak - 55))
      throw new Unsolved(
        "the number present has two modes, between which it moves too seldom to find the periodic state",
      );
    if (height > peak) [peak, mode, valley] = [height, present, height];
    valley = Math.min(valley, height);
    if (end === Infinity && present > rising && height < peak - 55) end = present + reached;
  }
  return {
    stationary: proportions(Float64Array.from(heights, (own) => Math.exp(own - peak))),
    accumulated(change) {
      // The flow between neighbours balances the change on either side. Both recursions run away from the mode.
      const sums = new Float64Array(change.length);
      const flows = new Float64Array(change.length);
      for (let n = change.length - 2; n >= mode; n--) flows[n] = flows[n + 1] + change[n + 1];
      for (let n = 0, below = 0; n < mode; n++) flows[n] = below -= change[n];
      for (let n = mode; n < change.length - 1; n++) sums[n + 1] = (sums[n] * births[n] + flows[n]) / deaths[n + 1];
      for (let n = mode - 1; n >= 0; n--) sums[n] = (sums[n + 1] * deaths[n + 1] - flows[n]) / births[n];
      return sums;
    },
  };
}

/** The services that a period completes beyond those of its scheduled servers, if the queue never empties. */
function overtimeOf(all: readonly Rates[], most: number, limit: WorkLimit): number {
  const { count } = all[all.length - 1];
  if (all.every((rates) => rates.count === count)) return 0;
  const closed = all.map((rates) => {
    const service = rates.service(most);
    return { ...rates, reneging: 0, offered: () => 0, service: () => service, varies: false };
  });
  // An excess is the same whatever the queue, so each interval is cut to the time in which it drains.
  const short = closed.map((rates) => ({ ...rates, duration: Math.min(rates.duration, 40 / rates.service()) }));
  const services = total(short.map(({ duration, service }) => duration * most * service()));
  const first = passFrom(certainly(most + poissonReach(2 * services), count), count, short, 0, limit);
  const { slices } = passFrom(first.end, count, short, 0, limit);
  const beyond = (rates: Rates, excess: number): number => excess * rates.service(most);
  return total(slices.map((slice) => slice.duration * meanOf(slice, beyond)));
}
