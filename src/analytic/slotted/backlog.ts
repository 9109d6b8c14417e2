/** A bound on the queue of a deterministic slotted model whose load is at most 1. */

import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../../scenario/add-up.js";
import { evaluate } from "../../scenario/expression/formula.js";
import { slottedClassRates, slottedRate } from "../../scenario/model/arrival-rate.js";
import { isByClass } from "../../scenario/model/classes.js";
import type { Availability, MatrixRows, SlottedArrivals, SlottedModel } from "../../scenario/model/model.js";
import { specAt } from "../../scenario/model/varying.js";
import { batchSizes, isFixed, switchesInFixedTime } from "../shared/deterministic.js";
import { timesByClass } from "./class-times.js";

/** The relative error of a long-run rate, with room to add up along a cycle of states. */
const ROUNDING = 1e-9;

/** The steps that a Markov chain can take from one state, each with what it counts. NaN is a random count. */
type Steps = (state: number) => (readonly [to: number, count: number])[];

/**
 * The most customers that ever wait, or Infinity if chance has a say in that. `upFraction` is the long-run share of
 * slots in which the servers are up.
 *
 * From the last time at which a server could not have started a full batch, the servers lose at most a shutdown, a
 * set-up and one service each. After that they keep up with the mean rate, and the arrivals exceed it by their burst.
 */
export function backlogBound(model: SlottedModel, upFraction: number): number {
  const { count, time, batch, activation, availability } = model.server;
  const sizes = batchSizes(model);
  const rates = slottedClassRates(model);
  const times = isByClass(time)
    ? timesByClass(model).filter((_, index) => rates[index] > 0)
    : sizes.map((n) => specAt(time, { n }));
  const startsByChance = (n: number): boolean =>
    batch !== undefined && n < batch.threshold && ![0, 1].includes(evaluate(batch.startProbability, () => n));
  if (!times.every(isFixed) || !switchesInFixedTime(model) || sizes.some(startsByChance)) return Infinity;
  const rate = slottedRate(model.arrivals);
  const service = times.reduce((longest, spec) => Math.max(longest, meanOf(spec)), 0);
  const interruption = availability ? burstOfChain(availabilitySteps(availability), upFraction) : 0;
  const lost = 2 + meanOf(activation?.setup) + meanOf(activation?.shutdown) + (service + interruption) / upFraction;
  const gathered = activation ? Math.min(activation.n ?? Infinity, rate * (activation.t ?? Infinity)) : 0;
  const steady = gathered + (count + 1) * (batch?.max ?? 1) + rate * lost;
  if (!isByClass(time) || times.every((spec) => meanOf(spec) === service))
    return Math.ceil(steady + 2 * burstOf(model.arrivals, rate));
  // The same argument bounds the work, of which every customer has at least one slot.
  return bringsFixedWork(model) ? Math.ceil(steady * service) : Infinity;
}

/** Whether every slot brings the same work, given that the classes have fixed service times that differ. */
function bringsFixedWork(model: SlottedModel): boolean {
  const { arrivals } = model;
  if (arrivals.process !== "joint") return arrivals.process === "per-class" && arrivals.counts.every(isFixed);
  const times = timesByClass(model).map(meanOf);
  const rows = arrivals.values.filter((_, row) => arrivals.probabilities[row] > 0);
  return new Set(rows.map((counts) => addUp(counts.map((count, index) => count * times[index])))).size === 1;
}

/** The most by which the arrivals of any stretch of slots differ from `rate` a slot. */
function burstOf(arrivals: SlottedArrivals, rate: number): number {
  switch (arrivals.process) {
    case "independent":
      return isFixed(arrivals.count) ? 0 : Infinity;
    case "per-class":
      return arrivals.counts.every(isFixed) ? 0 : Infinity;
    case "joint": {
      const totals = arrivals.values.filter((_, row) => arrivals.probabilities[row] > 0).map(addUp);
      return totals.every((total) => total === totals[0]) ? 0 : Infinity;
    }
    case "renewal":
      return isFixed(arrivals.interarrival) ? 1 : Infinity;
    case "modulated": {
      const counts = arrivals.counts.map((count) => (isFixed(count) ? meanOf(count) : NaN));
      return burstOfChain((state) => stepsOf(arrivals.transitions, state, counts[state]), rate);
    }
    case "dbmap":
      return burstOfChain((state) => arrivals.matrices.flatMap((matrix, count) => stepsOf(matrix, state, count)), rate);
    case "on-off":
      // These sources are on in every other slot.
      return arrivals.burst === 1 && 2 * rate === arrivals.sources ? rate : Infinity;
    case "sessions": {
      const started = arrivals.types.filter(({ starts, bandwidth }) => meanOf(starts) * meanOf(bandwidth) > 0);
      const fixed = started.every(({ starts, length, bandwidth }) => [starts, length, bandwidth].every(isFixed));
      return fixed ? rate * addUp(started.map(({ length }) => meanOf(length))) : Infinity;
    }
    case "trace":
      return Infinity;
  }
}

/**
 * Likewise for the counts of a chain that starts in state 0. Their excess over `rate` is bounded only if it is the
 * same along every path to a state, as it is in a cycle of states.
 */
function burstOfChain(steps: Steps, rate: number): number {
  const excesses = new Map([[0, 0]]);
  // A map's iterator also visits the entries that are added on the way.
  for (const [state, excess] of excesses) {
    for (const [to, count] of steps(state)) {
      const reached = excess + count - rate;
      if (!excesses.has(to)) excesses.set(to, reached);
      if (!(Math.abs(reached - (excesses.get(to) as number)) <= ROUNDING * rate)) return Infinity;
    }
  }
  return Math.max(...excesses.values()) - Math.min(...excesses.values());
}

function availabilitySteps({ transitions, up }: Availability): Steps {
  return (state) => stepsOf(transitions, state, Number.isInteger(up[state]) ? up[state] : NaN);
}

function stepsOf(matrix: MatrixRows, state: number, count: number): ReturnType<Steps> {
  return matrix[state].flatMap((chance, to) => (chance > 0 ? [[to, count] as const] : []));
}

function meanOf(spec: DistributionSpec | undefined): number {
  return spec ? distribution(spec).mean : 0;
}
