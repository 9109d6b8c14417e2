/**
 * GI/M/1 and GI/M/c, by the Markov chain embedded at arrivals (Kendall 1953). Its law is geometric once all servers are
 * busy, and follows from level crossings below that.
 */

import { lazy } from "../../../numerics/lazy.js";
import { addScaled } from "../../../numerics/matrix.js";
import { scaled, total } from "../../../numerics/pmf/index.js";
import { bisect } from "../../../numerics/roots.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { common } from "../../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { scaledLaw } from "../../shared/laws.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { inTail } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { countsUntil, timeAtCounts } from "../shared/counts.js";
import { exponentialRate, gapOf, serviceTimeOf } from "../shared/inputs.js";
import type { RandomTime } from "../shared/random-time.js";
import { erlangLaw, headThen } from "../shared/real-laws.js";
import { geometricQueueLaws } from "../shared/results.js";
import { transformAt } from "../shared/transform.js";

const ACCURACY = 1e-10;
const WHAT = "the chain seen by arrivals";

export const renewalToExponential: Solver<EventModel> = {
  method: "GI/M/c (Kendall)",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "servers"],
  solve(model, limit) {
    const [gap, service] = [gapOf(model), serviceTimeOf(model)];
    if (!gap || !service || !exponentialRate(common(model.server.time))) return undefined;
    return solutionOf(model, 2e3, resultsOf(gap, service, model.server.count, limit));
  },
};

function resultsOf(gap: RandomTime, service: RandomTime, servers: number, limit: WorkLimit): NamedResults {
  const totalRate = servers / service.mean;
  const load = 1 / (totalRate * gap.mean);
  const queue = lazy(() => {
    // The geometric ratio σ solves σ = E[exp(-totalRate (1 - σ) gap)]. Near load 1, 1 - σ is the better unknown.
    const balance = (x: number): number =>
      x === 0 ? 1 : totalRate * transformAt(gap, totalRate * x, limit).tail.re - 1;
    const stop = bisect(balance, 0, 1 + 1e-9);
    const ratio = transformAt(gap, totalRate * stop, limit).value.re;
    const { weights, emptyTime } =
      servers === 1
        ? { weights: Float64Array.of(stop), emptyTime: (1 - load) * gap.mean }
        : belowFull(gap, totalRate, servers, ratio, limit);
    const waits = (weights[servers - 1] * ratio) / stop;
    const sum = total(weights) + waits;
    const found = { below: scaled(weights, 1 / sum), full: waits / sum };
    // The time averages follow from the balance of arrivals and departures at each level.
    const below = found.below.map(
      (_, k) => (k === 0 ? emptyTime / sum : (found.below[k - 1] * service.mean) / k) / gap.mean,
    );
    const system = { below, full: load * (found.below[servers - 1] + found.full) };
    return { found, system, stop, decay: stop < 0.5 ? -Math.log1p(-stop) : -Math.log(ratio) };
  });
  const withError = (value: number): Value => inTail(value, ACCURACY, 0);
  const laws = geometricQueueLaws(queue, servers, 1 / service.mean, withError);
  const cycle = (): number => gap.mean / queue().found.below[0];
  const idle = (): number => queue().system.below[0] * cycle();
  const busy = (): number => (total(queue().system.below.subarray(1)) + queue().system.full) * cycle();
  const work = (): Law => headThen(Float64Array.of(1 - load), load, erlangLaw(1, queue().stop / service.work.mean));
  return {
    accuracy: ACCURACY,
    laws: { ...laws, ...(servers === 1 && { work, workFound: () => scaledLaw(laws.wait(), service.speed) }) },
    means: { idlePeriod: idle, emptyPeriod: idle, busyPeriod: busy, cycle },
    scalars: { asleep: () => queue().system.below[0] },
  };
}

/**
 * The unnormalised probabilities that an arrival finds 0 to `servers` - 1, and the mean time for which the system is
 * empty before the next arrival. The departures during a gap are uniformised at `totalRate`.
 */
function belowFull(
  gap: RandomTime,
  totalRate: number,
  servers: number,
  ratio: number,
  limit: WorkLimit,
): { weights: Float64Array; emptyTime: number } {
  limit.hold(20 * servers, WHAT);
  // After so many steps everybody has left, however long the gap goes on.
  const drained = Math.ceil(servers * (40 + Math.log(servers)) + 40 / (1 - ratio));
  const counts = countsUntil(gap.pieces(), totalRate, gap.cutOff, drained, limit);
  const events = counts.masses;
  const timeAtStep = timeAtCounts(counts, totalRate).masses;

  /** The law at the next arrival, from `top` present and with the weight `feed`^n from n more. */
  const pureDeath = (top: number, feed: number): { low: number; ends: Float64Array; emptyTime: number } => {
    const low = Math.max(0, top - events.length);
    const [state, ends] = [0, 1].map(() => new Float64Array(top - low + 2));
    limit.spend(7 * state.length * (events.length - state.length / 2 + 4), WHAT);
    state[top - low] = 1;
    let emptyTime = 0;
    for (let step = 0, fed = feed; step < events.length; step++, fed *= feed) {
      if (low === 0) emptyTime += timeAtStep[step] * state[0];
      state[top - low + 1] = fed;
      for (let k = Math.max(0, top - low - step - 1); k <= top - low; k++) {
        ends[k] += events[step] * state[k];
        const moved = (state[k] * (servers - low - k) + state[k + 1] * Math.min(servers, low + k + 1)) / servers;
        state[k] = moved < 1e-280 ? 0 : moved;
      }
    }
    ends[0] += counts.beyond * state[0];
    emptyTime += (counts.excess / totalRate) * state[0];
    return { low, ends: ends.subarray(0, top - low + 1), emptyTime };
  };

  const weights = new Float64Array(servers);
  const landing = new Float64Array(servers + 1);
  let emptyTime = 0;
  for (let level = servers - 1; level >= 0; level--) {
    const next = pureDeath(level + 1, level === servers - 1 ? ratio : 0);
    const rises = transformAt(gap, ((level + 1) * totalRate) / servers, limit).value.re;
    const falls = total(landing.subarray(Math.max(0, level - events.length), level + 1));
    weights[level] = level === servers - 1 ? 1 : falls / rises;
    if (!(weights[level] < Infinity)) throw new Unsolved(`${WHAT} overflowed`);
    addScaled(landing.subarray(next.low, level + 2), next.ends, weights[level]);
    emptyTime += weights[level] * next.emptyTime;
    if (weights[level] > 1e50) {
      const shrink = 1 / weights[level];
      limit.spend(8 * servers, WHAT);
      for (const list of [weights, landing]) list.set(scaled(list, shrink));
      emptyTime *= shrink;
    }
  }
  return { weights, emptyTime };
}
