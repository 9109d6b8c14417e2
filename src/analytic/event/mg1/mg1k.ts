/**
 * M/G/1/K and the finite-source queue M/G/1//N, also with balking, groups, batch service or an N-policy, by the Markov
 * chain embedded at the ends of services.
 */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { longRun } from "../../../numerics/markov/gth.js";
import { capped, copiedInto, scaled, tails, total, trim } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { solutionOf } from "../../shared/solution.js";
import { plainSum, rounded } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import { allCountsDuring, type Counts, countsDuring, inGroups, timeAtCounts } from "../shared/counts.js";
import { groupOf, serviceTimeOf } from "../shared/inputs.js";
import { LIST_FLOOR, type RandomTime } from "../shared/random-time.js";
import { mostPresent } from "../stability.js";
import { type EmbeddedChain, type EmbeddedRules, embeddedResults, startsOf } from "./embedded-chain.js";
import { embeddedRules, servicesOf } from "./embedded-rules.js";
import { Mg1kWait } from "./mg1k-wait.js";

const WHAT = "the chain at the ends of services";

/** By the number of customers admitted during one service: the probability of ending there, and the mean time there. */
interface DuringService {
  readonly ends: Float64Array;
  readonly time: Float64Array;
}

export const finiteCapacity: Solver<EventModel> = {
  method: "Markov chain at the ends of services",
  accepts: [
    ["poisson", "rateBySystem", "renewal", "finite", "groups", "classes"],
    [...SIZE_BLIND, "capacity", "balking"],
    ["batch", "timeByBatchSize", "batchTimeout", "activation"],
  ],
  solve(model, limit) {
    const rules = embeddedRules(model);
    if (!rules) return undefined;
    const present = mostPresent(model);
    if (present === Infinity) return undefined;
    const capacity = Math.min(model.queue.capacity ?? Infinity, present);
    const chain = lazy(() => solveChain(model, rules, capacity, limit));
    const results = embeddedResults(chain, rules);
    const service = serviceTimeOf(model);
    const { constantRate } = rules;
    const cost = 1e4 + capacity ** 2;
    if (!constantRate || !service || hasAny(model, "groups", "batch", "activation"))
      return solutionOf(model, cost, results);
    const wait = lazy(
      () => new Mg1kWait(startsOf(chain().left, rules).starts, chain().left, constantRate, service, limit),
    );
    const variance = (): Value => wait().variance();
    return solutionOf(model, cost, {
      ...results,
      laws: { ...results.laws, wait: () => wait().law(), delay: () => wait().law(service) },
      variances: { wait: variance, delay: () => plainSum(variance(), rounded(service.variance)) },
    });
  },
};

function solveChain(model: EventModel, rules: EmbeddedRules, capacity: number, limit: WorkLimit): EmbeddedChain {
  limit.hold(50 * capacity, WHAT);
  const services = servicesOf(model);
  const { constantRate } = rules;
  const sizes = groupOf(model).sizes();
  const poissonDuring = lazyBy((service: RandomTime) => {
    const groups = countsDuring(service.pieces(), constantRate as number, capacity + 1, limit);
    return [groups, timeAtCounts(groups, constantRate as number)].map((counts) =>
      inGroups(counts, sizes, capacity + 1, limit),
    );
  });
  const duringFrom = (start: number): DuringService => {
    const size = Math.min(start, rules.maxBatch);
    const free = capacity - (start - size);
    const service = services(size);
    if (constantRate) {
      const [ends, time] = poissonDuring(service).map((counts) => lumpedAt(counts, free));
      limit.spend(20 * ends.length, WHAT);
      return { ends, time };
    }
    const rates: number[] = [];
    for (let k = 0; rates.at(-1) !== 0; k++) rates.push(k < free ? rules.admitted(start - size + k, size) : 0);
    const maxRate = rates.reduce((a, b) => Math.max(a, b));
    if (maxRate === 0) return { ends: Float64Array.of(1), time: Float64Array.of(service.mean) };
    const events = allCountsDuring(service.pieces(), maxRate, service.cutOff, limit);
    return pureBirth(Float64Array.from(rates), maxRate, events, limit);
  };
  const during = constantRate ? duringFrom : lazyBy(duringFrom);

  /** How many may wait as the next service starts. */
  const nextStarts = (left: number): [chance: number, start: number][] =>
    left === 0 && rules.group
      ? Array.from(rules.group, (chance, start): [number, number] => [chance, start]).filter(([chance]) => chance > 0)
      : [[1, Math.max(left, rules.startsAt(left))]];
  const rest = (start: number): number => Math.max(0, start - rules.maxBatch);
  const largest = reachable(capacity, (left) =>
    Math.max(...nextStarts(left).map(([, start]) => rest(start) + during(start).ends.length - 1)),
  );
  const chain = new BandedChain(largest.state + 1, rules.maxBatch, largest.jump, limit);
  for (let left = 0; left <= largest.state; left++)
    for (const [chance, start] of nextStarts(left))
      during(start).ends.forEach((mass, k) => {
        chain.add(left, rest(start) + k, chance * mass);
      });
  const left = copiedInto(new Float64Array(capacity + 1), longRun(chain, limit));
  if (!Number.isFinite(total(left))) throw new Unsolved(`${WHAT} overflowed`);
  const firstService = services(Math.min(rules.maxBatch, rules.startsAt(0)));
  const floor = constantRate ? (sizes ? LIST_FLOOR : firstService.floor) : 1e4 * firstService.cutOff;
  return { left, timeDuring: (start) => during(start).time, floor };
}

/** The highest state that can be reached from 0, and the longest jump up. */
function reachable(capacity: number, highestFrom: (state: number) => number): { state: number; jump: number } {
  let [highest, jump] = [0, 0];
  for (let state = 0; state <= Math.min(capacity, highest); state++) {
    const to = highestFrom(state);
    highest = Math.max(highest, to);
    jump = Math.max(jump, to - state);
  }
  return { state: highest, jump };
}

/** The law of min(X, `last`). */
function lumpedAt(counts: Counts, last: number): Float64Array {
  if (counts.masses.length <= last) return counts.masses;
  const masses = capped(counts.masses, last).slice();
  masses[last] += counts.beyond;
  return masses;
}

/** Arrivals at `rates[k]` once k have come, uniformised at `maxRate`. `events` is the law of the steps in a service. */
function pureBirth(rates: Float64Array, maxRate: number, events: Float64Array, limit: WorkLimit): DuringService {
  const timeAtStep = scaled(tails(events), 1 / maxRate);
  const [state, ends, time] = [0, 1, 2].map(() => new Float64Array(rates.length + 1));
  const rise = rates.map((rate) => rate / maxRate);
  const stay = rates.map((rate) => (maxRate - rate) / maxRate);
  state[0] = 1;
  for (let step = 0, low = 0; step < events.length; step++) {
    const high = Math.min(step, rates.length - 1);
    while (low < high && state[low] < 1e-200) low++;
    limit.spend(4 * (high - low) + 10, WHAT);
    for (let k = high; k >= low; k--) {
      ends[k] += events[step] * state[k];
      time[k] += timeAtStep[step] * state[k];
      state[k + 1] += state[k] * rise[k];
      state[k] *= stay[k];
    }
  }
  return { ends: trim(ends), time: trim(time) };
}
