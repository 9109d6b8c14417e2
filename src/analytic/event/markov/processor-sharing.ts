/**
 * Processor sharing with batch arrivals, M^X/M/1-PS: the number present, and the mean and variance of a group's delay.
 * With single arrivals, M/G/1-PS is a birth-death process, which mmck-erlang-a-engset.ts solves.
 */

import { distribution } from "../../../distributions/index.js";
import { lazy } from "../../../numerics/lazy.js";
import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { dot } from "../../../numerics/matrix.js";
import { pmfMoment, scaled, shiftPmf, tails } from "../../../numerics/pmf/index.js";
import { geometricSum } from "../../../numerics/structured/scalar-ramaswami.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { common } from "../../../scenario/model/classes.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { pmfLaw } from "../../shared/laws.js";
import { solutionOf } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import { constantPoissonRate, exponentialRate } from "../shared/inputs.js";

const CUT_OFF = 1e-20;
/** The number present is cheap, so its tail is followed further. */
const DEEP_CUT_OFF = 1e-60;

export const processorSharingGroups: Solver<EventModel> = {
  method: "chain of a tagged group",
  accepts: ["poisson", "renewal", "groups", "classes", "sharing", "retries"],
  solve(model, limit) {
    const { group, server } = model;
    const [rate, workRate] = [constantPoissonRate(model), exponentialRate(common(server.time))];
    if (!group || rate === undefined || typeof server.speed !== "number" || !workRate) return undefined;
    const serviceRate = workRate * server.speed;
    const moments = lazy(() => momentsOf(rate, distribution(group).pmf(CUT_OFF, limit), serviceRate, limit));
    const system = lazy(() => {
      const shares = presentLaw(rate / serviceRate, distribution(group).pmf(DEEP_CUT_OFF, limit), DEEP_CUT_OFF, limit);
      return pmfLaw(shares, { relativeError: 1e-10, absoluteError: DEEP_CUT_OFF * shares.length ** 2 });
    });
    return solutionOf(model, 1e7, {
      laws: { system },
      means: { batchDelay: () => moments().mean },
      variances: { batchDelay: () => moments().variance },
      little: { gives: "times", throughput: () => rounded(rate * distribution(group).mean) },
    });
  },
};

/** The delay of a tagged group. Its members only leave, so the others are solved once for each number left. */
function momentsOf(
  rate: number,
  sizes: Float64Array,
  serviceRate: number,
  limit: WorkLimit,
): Record<"mean" | "variance", Value> {
  const found = presentLaw(rate / serviceRate, sizes, CUT_OFF, limit);
  const states = found.length + sizes.length;
  limit.spend(12 * states * sizes.length ** 2, "following a group");
  let times: Float64Array = new Float64Array(states);
  let squares = times;
  let [mean, square] = [0, 0];
  for (let own = 1; own < sizes.length; own++) {
    const chain = new BandedChain(states, 1, sizes.length - 1, limit);
    for (let others = 0; others < states; others++) {
      if (others > 0) chain.add(others, others - 1, (serviceRate * others) / (others + own));
      for (let size = 1; size < sizes.length && others + size < states; size++)
        chain.add(others, others + size, rate * sizes[size]);
    }
    const exits = times.map((_, others) => (serviceRate * own) / (others + own));
    const stay = new Elimination(chain, limit, exits);
    const expected = (data: Float64Array): Float64Array => stay.accumulate({ rows: states, columns: 1, data }).data;
    times = expected(times.map((later, others) => 1 + exits[others] * later));
    squares = expected(squares.map((later, others) => 2 * times[others] + exits[others] * later));
    mean += sizes[own] * dot(found, times);
    square += sizes[own] * dot(found, squares);
  }
  return { mean: rounded(mean, 1e-10), variance: { value: square - mean ** 2, error: 1e-10 * square } };
}

/** The number present, from the balance of the crossings of each level. */
function presentLaw(groupsPerService: number, sizes: Float64Array, cutOff: number, limit: WorkLimit): Float64Array {
  const rise = shiftPmf(scaled(tails(sizes), groupsPerService), 1);
  return geometricSum(1 - groupsPerService * pmfMoment(sizes), rise, cutOff, limit);
}
