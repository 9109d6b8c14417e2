/** Periodic sources with independent phases; with constant service at one server, the queue nD/D/1. */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { binomialMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { tailLaw } from "../../shared/laws.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { rounded, weightedSum, ZERO } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { serviceTimeOf } from "../shared/inputs.js";
import { UNDERFLOW_FLOOR } from "../shared/random-time.js";
import { indicatorLaw, scaledLaw } from "../shared/real-laws.js";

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
  const slots = period / service;
  const load = sources / slots;
  const work = lazy(() => workLaw(sources, slots, limit));
  // An arrival sees the time average of the other sources.
  const found = lazy(() => workLaw(sources - 1, slots, limit));
  const wait = (): Law => scaledLaw(found(), service);
  const cycle = period / sources / (1 - (sources - 1) / slots);
  return {
    laws: {
      wait,
      delay: () => scaledLaw(found(), service, service),
      work: () => scaledLaw(work(), service * speed),
      workFound: () => scaledLaw(found(), service * speed),
      system: () => roundedUp(work(), 0),
      queue: () => roundedUp(work(), 1),
      found: () => roundedUp(found(), 0),
      serving: () => indicatorLaw(1 - load, load),
    },
    means: {
      queue: () => load * found().mean().value,
      system: () => load * (found().mean().value + 1),
      idlePeriod: () => (1 - load) * cycle,
      emptyPeriod: () => (1 - load) * cycle,
      busyPeriod: () => load * cycle,
      cycle: () => cycle,
    },
    scalars: { asleep: () => 1 - load },
  };
}

/** The work, in service times, of `sources` whose period is `slots` of them. */
function workLaw(sources: number, slots: number, limit: WorkLimit): Law {
  const tail = lazyBy((x: number): Value => {
    limit.spend(200 * sources, "summing over the periodic sources");
    let value = 0;
    for (let k = Math.floor(x) + 1; k <= sources; k++) {
      const rest = slots - k + x;
      const chance = binomialMass(k, sources - k, (k - x) / slots, rest / slots);
      value += k === sources ? chance : (chance * (slots - sources + x)) / rest;
    }
    return { value, error: ACCURACY * value + UNDERFLOW_FLOOR };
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

/** The customers that hold this work, less `served` of them. */
function roundedUp(work: Law, served: number): Law {
  const tail = (x: number): Value => work.tail(Math.floor(x) + served);
  const moment = (order: number): number => {
    let sum = 0;
    for (let k = 0; tail(k).value > 1e-18 * sum; k++) sum += ((k + 1) ** order - k ** order) * tail(k).value;
    return sum;
  };
  return tailLaw({
    tail,
    mass: (x) =>
      Number.isInteger(x)
        ? weightedSum([
            [1, x === 0 ? work.tail(-1) : tail(x - 1)],
            [-1, tail(x)],
          ])
        : ZERO,
    mean: () => rounded(moment(1), ACCURACY),
    variance: () => ({ value: moment(2) - moment(1) ** 2, error: ACCURACY * moment(2) }),
  });
}
