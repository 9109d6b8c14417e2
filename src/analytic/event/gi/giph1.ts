/** GI/PH/1. The wait is a geometric sum of ladder heights, which are phase-type like the service time. */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { addScaled, dot } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { rootAbove } from "../../../numerics/roots.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { scaledLaw, tailLaw } from "../../shared/laws.js";
import { UniformisedPhaseType } from "../../shared/phase-type/uniformised.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { countsUntil, poissonWindow } from "../shared/counts.js";
import { gapOf, serviceTimeOf } from "../shared/inputs.js";
import type { RandomTime } from "../shared/random-time.js";
import { singleServerResults } from "../shared/results.js";
import { transformAt } from "../shared/transform.js";

const WHAT = "the ladder heights of the work";
const ACCURACY = 1e-9;
/** The longest gaps add least to a ladder height, so leaving out this share of them is a relative error. */
const LONG_GAPS = 1e-16;
const MAX_ITERATIONS = 5000;

export const renewalToPhases: Solver<EventModel> = {
  method: "GI/PH/1 by ladder heights",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND],
  solve(model, limit) {
    const [gap, service] = [gapOf(model), serviceTimeOf(model)];
    const phaseType = gap && service?.work.phaseType();
    if (!gap || !service || !phaseType) return undefined;
    const phases = new UniformisedPhaseType(phaseType, service.speed, limit);
    return solutionOf(model, 5e4, resultsOf(gap, service, phases, limit));
  },
};

function resultsOf(gap: RandomTime, service: RandomTime, phases: UniformisedPhaseType, limit: WorkLimit): NamedResults {
  const ladder = lazy(() => ladderStart(phases, gap, service, limit));
  const lawFrom = (start: Float64Array): Law =>
    phaseLaw(phases, start, ladder().start, ladder().error, gap.floor, limit);
  const wait = lazy(() => lawFrom(ladder().start));
  const inService = (): Float64Array => phases.meanTimes(phases.start).map((time) => time / gap.mean);
  const cycle = (): number => gap.mean / (1 - total(ladder().start));
  return singleServerResults(1 / gap.mean, service.mean / gap.mean, cycle, {
    accuracy: 1e-8,
    laws: {
      wait,
      delay: () => lawFrom(phases.start),
      workFound: () => scaledLaw(wait(), service.speed),
      work: () => scaledLaw(lawFrom(inService()), service.speed),
    },
  });
}

/**
 * The defective law of the phase in which a ladder height starts, as a least fixed point, and the relative error of its
 * defect. Near load 1 its total would converge slowly, so it is scaled to E[exp(decay rate × height)] = 1.
 */
function ladderStart(
  phases: UniformisedPhaseType,
  gap: RandomTime,
  service: RandomTime,
  limit: WorkLimit,
): { start: Float64Array; error: number } {
  const eventsUpTo = lazyBy((most: number) => countsUntil(gap.pieces(), phases.stepRate, LONG_GAPS, most, limit));
  let most = gap.decay > 0 ? Infinity : 128;
  const growth = service.mean > gap.mean / 2 ? phases.momentGenerating(decayRate(gap, service, limit)) : undefined;
  let start = new Float64Array(phases.start.length);
  for (let round = 0; round < MAX_ITERATIONS; round++) {
    let next = new Float64Array(start.length);
    const { masses: events, beyond } = eventsUpTo(most);
    let state = phases.start;
    for (let step = 0; step < events.length; step++) {
      addScaled(next, state, events[step]);
      state = phases.step(state, start);
    }
    // A heavy tail cannot be listed to its end, but the work that outlasts a gap falls geometrically with its length.
    if (beyond * total(state) > LONG_GAPS * total(next)) {
      most *= 2;
      continue;
    }
    const scale = growth ? dot(next, growth) : 1;
    next = next.map((chance) => chance / scale);
    const change = total(next.map((chance, i) => Math.abs(chance - start[i])));
    start = next;
    const noise = 8 * Number.EPSILON * Math.sqrt(events.length);
    if (change > noise * total(start)) continue;
    if (Math.abs(scale - 1) < 1e-10 && total(start) < 1) return { start, error: (10 * noise) / (1 - total(start)) };
  }
  throw new Unsolved(`${WHAT} did not converge`);
}

/** The positive rate at which E[exp(rate (service - gap))] = 1. */
function decayRate(gap: RandomTime, service: RandomTime, limit: WorkLimit): number {
  const balance = (rate: number): number => {
    const { tail, value } = transformAt(gap, rate, limit);
    return transformAt(service, -rate, limit).tail.re * value.re - tail.re;
  };
  return rootAbove(balance, 0, 1 / service.mean - 1 / gap.mean, service.decay);
}

/** A phase-type time from `start` that goes on in a phase drawn from the defective law `restart` whenever it ends. */
function phaseLaw(
  phases: UniformisedPhaseType,
  start: Float64Array,
  restart: Float64Array,
  error: number,
  floor: number,
  limit: WorkLimit,
): Law {
  const surviving = [total(start)];
  let state = start;
  const tail = (x: number): Value => {
    const { first: from, masses: terms } = poissonWindow(phases.stepRate * x, Infinity, limit);
    limit.hold(4 * from, WHAT);
    while (surviving.length < from + terms.length && total(state) > 1e-280) {
      state = phases.step(state, restart);
      surviving.push(total(state));
    }
    let value = 0;
    for (let k = 0; k < terms.length && from + k < surviving.length; k++) value += terms[k] * surviving[from + k];
    return { value, error: value * (ACCURACY + error * (1 - Math.log(value || 1))) + floor };
  };
  const times = lazy(() => phases.meanTimes(start, restart));
  const atZero = 1 - total(start);
  return tailLaw({
    tail,
    mass: (x) => (x > 0 || start === phases.start ? EXACT_ZERO : { value: atZero, error: 1e-15 + error * atZero }),
    mean: () => ({ value: total(times()), error: total(times()) * (ACCURACY + error) + floor }),
    variance: () => rounded(2 * total(phases.meanTimes(times(), restart)) - total(times()) ** 2, ACCURACY + 4 * error),
  });
}
