/** nD/D/1: periodic sources with independent phases at one server with constant service (Roberts and Virtamo). */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { binomialMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { integerLaw } from "../../shared/integer-law.js";
import { scaledLaw, tailLaw } from "../../shared/laws.js";
import { LOAD_NOISE } from "../../shared/load.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { serviceTimeOf } from "../shared/inputs.js";
import { UNDERFLOW_FLOOR } from "../shared/random-time.js";
import { singleServerResults } from "../shared/results.js";

const ACCURACY = 1e-10;

export const periodicSources: Solver<EventModel> = {
  method: "nD/D/1 (Roberts and Virtamo)",
  accepts: ["periodic", "classes", SIZE_BLIND],
  solve(model, limit) {
    const { arrivals } = model;
    const service = serviceTimeOf(model);
    if (arrivals.process !== "periodic" || service?.variance !== 0) return undefined;
    return solutionOf(model, 1e3, resultsOf(arrivals.sources, arrivals.period, service.mean, service.speed, limit));
  },
};

function resultsOf(sources: number, period: number, service: number, speed: number, limit: WorkLimit): NamedResults {
  const critical = sources * service >= period * (1 - LOAD_NOISE);
  const slots = critical ? sources : period / service;
  const work = lazy(() => workLaw(sources, slots, limit));
  // An arrival sees the time average of the other sources.
  const found = lazy(() => workLaw(sources - 1, slots, limit));
  /** Those who hold this work, less the `served` of them who are in service. */
  const customers = (law: Law, served: number): Law => integerLaw({ tail: (x) => law.tail(x + served) }, limit);
  // At a load of 1 the work runs out only at the very moment of an arrival, so the server is never idle.
  const cycle = critical ? Infinity : period / sources / (1 - (sources - 1) / slots);
  return singleServerResults(sources / period, sources / slots, () => cycle, {
    means: critical ? { idlePeriod: false, emptyPeriod: false } : {},
    laws: {
      wait: () => scaledLaw(found(), service),
      delay: () => scaledLaw(found(), service, service),
      work: () => scaledLaw(work(), service * speed),
      workFound: () => scaledLaw(found(), service * speed),
      system: () => customers(work(), 0),
      queue: () => customers(work(), 1),
      found: () => customers(found(), 0),
    },
  });
}

/** The work present, in service times, from `sources` whose period lasts `slots` service times. */
function workLaw(sources: number, slots: number, limit: WorkLimit): Law {
  const tail = lazyBy((x: number): Value => {
    limit.spend(200 * sources, "summing over the periodic sources");
    let value = 0;
    for (let k = Math.floor(x) + 1; k <= sources; k++) {
      const rest = slots - k + x;
      const chance = binomialMass(k, sources - k, (k - x) / slots, rest / slots);
      value += k === sources ? chance : (chance * (slots - sources + x)) / rest;
    }
    return rounded(value, ACCURACY, UNDERFLOW_FLOOR);
  });
  // Brumelle's (1971) relation gives the moments of the work from those of the wait, which has one source fewer.
  const moments = lazy(() => {
    limit.spend(20 * sources, "the moments of the work");
    let [first, second] = [0, 0];
    for (let n = 1; n <= sources; n++)
      [first, second] = [(n / slots) * (first + 1 / 2), (n / slots) * (second + first + 1 / 3)];
    return { mean: first, variance: second - first ** 2 };
  });
  return tailLaw({
    tail,
    max: sources,
    mean: () => rounded(moments().mean, ACCURACY),
    variance: () => rounded(moments().variance, ACCURACY),
  });
}
