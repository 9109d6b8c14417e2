/** GI/M/c, seen by its arrivals (Kendall 1953): geometric once all servers are busy, and by level crossings below. */

import { lazy } from "../../../numerics/lazy.js";
import { addScaled } from "../../../numerics/matrix.js";
import { scaled, total } from "../../../numerics/pmf/index.js";
import { bisect } from "../../../numerics/roots.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { constantLaw, mixtureLaw, pmfLaw } from "../../shared/laws.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Law, Solver } from "../../solver.js";
import { countsUntil, timeAtCounts } from "../shared/counts.js";
import { exponentialRate, gapOf, serviceTimeOf } from "../shared/inputs.js";
import type { RandomTime } from "../shared/random-time.js";
import { erlangLaw, geometricBeyond, scaledLaw, twoPhaseLaw } from "../shared/real-laws.js";
import { transformAt } from "../shared/transform.js";

const ACCURACY = 1e-10;
const WHAT = "the chain seen by arrivals";

export const renewalToExponential: Solver<EventModel> = {
  method: "GI/M/c (Kendall)",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "servers"],
  solve(model, limit) {
    const [gap, service] = [gapOf(model), serviceTimeOf(model)];
    if (!gap || !service || !exponentialRate(model.server.time)) return undefined;
    return solutionOf(model, 2e3, resultsOf(gap, service, model.server.count, limit));
  },
};

function resultsOf(gap: RandomTime, service: RandomTime, servers: number, limit: WorkLimit): NamedResults {
  const pace = servers / service.mean;
  const load = 1 / (pace * gap.mean);
  const root = lazy(() => {
    const stop = bisect((x) => (x === 0 ? 1 : pace * transformAt(gap, pace * x, limit).tail.re - 1), 0, 1 + 1e-9);
    const ratio = transformAt(gap, pace * stop, limit).value.re;
    return { stop, ratio, decay: stop < 0.5 ? -Math.log1p(-stop) : -Math.log(ratio) };
  });
  const chain = lazy(() => {
    const { stop, ratio } = root();
    if (servers === 1) return { found: Float64Array.of(stop), waits: ratio, empty: 1 - load };
    const { found, emptyTime } = belowFull(gap, pace, servers, ratio, limit);
    const waits = (found[servers - 1] * ratio) / stop;
    const sum = total(found) + waits;
    return { found: found.map((weight) => weight / sum), waits: waits / sum, empty: emptyTime / (sum * gap.mean) };
  });
  /** Time averages up to `servers` present, by the balance of arrivals and departures at each level. */
  const present = lazy(() => [
    chain().empty,
    ...chain().found.map((chance, k) => (chance * service.mean) / (gap.mean * (k + 1))),
  ]);
  const queueing = (): number => load * chain().waits;
  const orWaiting = (otherwise: Law, waiting: Law): Law =>
    mixtureLaw([
      [total(chain().found), otherwise],
      [chain().waits, waiting],
    ]);
  const wait = (): Law => orWaiting(constantLaw(0), erlangLaw(1, pace * root().stop));
  const emptyings = (): number => chain().found[0] / gap.mean;
  const idle = (): number => chain().empty / emptyings();
  const inWork = (law: Law): Law => scaledLaw(law, service.speed);
  return {
    accuracy: ACCURACY,
    laws: {
      wait,
      delay: () =>
        orWaiting(
          service.law(),
          twoPhaseLaw(pace * root().stop, 1 / service.mean, (value) => rounded(value, ACCURACY)),
        ),
      found: () => geometricBeyond(chain().found, chain().waits, root().decay, ACCURACY),
      system: () => geometricBeyond(present(), queueing(), root().decay, ACCURACY),
      queue: () => geometricBeyond([total(present())], queueing(), root().decay, ACCURACY),
      serving: () =>
        pmfLaw(
          present().map((chance, k) => (k === servers ? chance + queueing() : chance)),
          { relativeError: ACCURACY },
        ),
      workFound: servers === 1 && (() => inWork(wait())),
      work:
        servers === 1 &&
        (() =>
          inWork(
            mixtureLaw([
              [1 - load, constantLaw(0)],
              [load, erlangLaw(1, pace * root().stop)],
            ]),
          )),
    },
    means: {
      idlePeriod: idle,
      emptyPeriod: idle,
      busyPeriod: () => (total(present().slice(1)) + queueing()) / emptyings(),
      cycle: () => 1 / emptyings(),
    },
    scalars: { asleep: () => chain().empty },
  };
}

/** The weights of finding 0 to `servers` - 1, and the time for which the following gap leaves the system empty. */
function belowFull(
  gap: RandomTime,
  pace: number,
  servers: number,
  ratio: number,
  limit: WorkLimit,
): { found: Float64Array; emptyTime: number } {
  limit.hold(20 * servers, WHAT);
  // After so many steps everybody has left, however long the gap goes on.
  const drained = Math.ceil(servers * (40 + Math.log(servers)) + 40 / (1 - ratio));
  const counts = countsUntil(gap.pieces(), pace, gap.cutOff, drained, limit);
  const events = counts.masses;
  const standing = timeAtCounts(counts, pace).masses;

  /** The law at the next arrival, from `top` present. Each step feeds `top` with `feed` times the last feed. */
  const dying = (top: number, feed: number): { low: number; ends: Float64Array; emptyTime: number } => {
    const low = Math.max(0, top - events.length);
    const [state, ends] = [0, 1].map(() => new Float64Array(top - low + 2));
    limit.spend(7 * state.length * (events.length - state.length / 2 + 4), WHAT);
    state[top - low] = 1;
    let emptyTime = 0;
    for (let step = 0, fed = feed; step < events.length; step++, fed *= feed) {
      if (low === 0) emptyTime += standing[step] * state[0];
      state[top - low + 1] = fed;
      for (let k = Math.max(0, top - low - step - 1); k <= top - low; k++) {
        ends[k] += events[step] * state[k];
        const next = (state[k] * (servers - low - k) + state[k + 1] * Math.min(servers, low + k + 1)) / servers;
        state[k] = next < 1e-280 ? 0 : next;
      }
    }
    ends[0] += counts.beyond * state[0];
    emptyTime += (counts.excess / pace) * state[0];
    return { low, ends: ends.subarray(0, top - low + 1), emptyTime };
  };

  const found = new Float64Array(servers);
  const landing = new Float64Array(servers + 1);
  let emptyTime = 0;
  for (let level = servers - 1; level >= 0; level--) {
    const course = dying(level + 1, level === servers - 1 ? ratio : 0);
    const rises = transformAt(gap, ((level + 1) * pace) / servers, limit).value.re;
    const falls = total(landing.subarray(Math.max(0, level - events.length), level + 1));
    found[level] = level === servers - 1 ? 1 : falls / rises;
    if (!(found[level] < Infinity)) throw new Unsolved(`${WHAT} overflowed`);
    addScaled(landing.subarray(course.low, level + 2), course.ends, found[level]);
    emptyTime += found[level] * course.emptyTime;
    if (found[level] > 1e50) {
      const shrink = 1 / found[level];
      limit.spend(8 * servers, WHAT);
      for (const weights of [found, landing]) weights.set(scaled(weights, shrink));
      emptyTime *= shrink;
    }
  }
  return { found, emptyTime };
}
