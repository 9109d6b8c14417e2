/**
 * Scales the weights of a closed network so that they fit in doubles. Multiplying a chain's demands by any number leaves
 * the steady state as it is. With the numbers at which independent stations would hold the right populations on average,
 * each station's weights are a probability law, and the normalising constant is a probability near the mode of their sum.
 */
import { dot } from "../../../numerics/matrix.js";
import { narrowed, proportions, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { type Factor, FLOOR } from "./factors.js";

/** A station, or the rest of the sources. */
export interface Place {
  readonly replicas: number;
  /** The work that a cycle of each chain brings to one replica. */
  readonly demands: Float64Array;
  /** The work done in a unit of time, by the closed customers at a replica, up to the most that can be there. */
  readonly rates: Float64Array;
}

const MOST_SWEEPS = 50;
const MOST_STEPS = 60;
/** A geometric tail may grow by this factor in all. */
const MOST_GROWTH = 1e10;
const RESCALE = 1e200;

/** The number for each chain. It need only be roughly right, since the error bounds rest on the constant that results. */
export function scalesOf(places: readonly Place[], populations: readonly number[], limit: WorkLimit): Float64Array {
  const logWeights = places.map(({ rates }) => logWeightsOf(rates));
  const scales = Float64Array.from(populations, (_, chain) =>
    places.reduce(
      (least, { demands, rates }) => Math.min(least, rates[rates.length - 1] / demands[chain] || least),
      Infinity,
    ),
  );
  /** The mean number of customers of these chains, less their population, in rough standard deviations. */
  const excess = (chains: readonly number[]): number => {
    let mean = 0;
    for (const [i, { demands, replicas }] of places.entries()) {
      const [own, load] = [total(chains.map((chain) => demands[chain] * scales[chain])), dot(demands, scales)];
      limit.spend(10 * logWeights[i].length + 200, "scaling the closed network");
      if (own > 0) mean += ((replicas * own) / load) * meanCount(logWeights[i], Math.log(load));
    }
    const population = total(chains.map((chain) => populations[chain]));
    return (mean - population) / Math.sqrt(population);
  };
  /** Doubles its steps until it has passed the root, and then halves them. Returns whether it had to move. */
  const adjust = (chains: readonly number[]): boolean => {
    let [steps, step, direction, isBracketed] = [0, 0.25, 0, false];
    for (let gap = excess(chains); Math.abs(gap) > 0.5 && steps < MOST_STEPS; gap = excess(chains), steps++) {
      isBracketed ||= direction === Math.sign(gap);
      direction = -Math.sign(gap);
      step = isBracketed ? step / 2 : Math.min(2 * step, 16);
      for (const chain of chains) scales[chain] *= Math.exp(direction * step);
    }
    return steps > 0;
  };
  const all = [...populations.keys()];
  const groups = all.length === 1 ? [all] : [all, ...all.map((chain) => [chain])];
  for (let sweep = 0; sweep < MOST_SWEEPS && groups.map(adjust).includes(true); sweep++);
  return scales;
}

function logWeightsOf(rates: Float64Array): Float64Array {
  const logs = new Float64Array(rates.length);
  for (let n = 1; n < rates.length; n++) logs[n] = logs[n - 1] - Math.log(rates[n]);
  return logs;
}

function modeOf(logWeights: Float64Array, logLoad: number): number {
  let mode = 0;
  for (let n = 1, highest = 0; n < logWeights.length; n++) {
    const height = logWeights[n] + n * logLoad;
    if (height > highest) [mode, highest] = [n, height];
  }
  return mode;
}

function meanCount(logWeights: Float64Array, logLoad: number): number {
  const mode = modeOf(logWeights, logLoad);
  let [sum, moment] = [0, 0];
  for (let n = 0; n < logWeights.length; n++) {
    const height = logWeights[n] - logWeights[mode] + (n - mode) * logLoad;
    if (height < -30) continue;
    sum += Math.exp(height);
    moment += n * Math.exp(height);
  }
  return moment / sum;
}

/** The law whose mass at n is `load` / `rates[n]` times the one before. */
export function factorOf(rates: Float64Array, load: number): Factor {
  const most = rates.length - 1;
  const mode = modeOf(logWeightsOf(rates), Math.log(load));
  const weights = new Float64Array(rates.length);
  weights[mode] = 1;
  // A second mode may lie beyond weights that no double can hold, so the factors taken out are counted.
  for (const direction of [1, -1])
    for (let n = mode + direction, weight = 1, depth = 0; n >= 0 && n <= most; n += direction) {
      weight *= direction > 0 ? load / rates[n] : rates[n + 1] / load;
      if (weight < 1 / RESCALE) [weight, depth] = [weight * RESCALE, depth + 1];
      else if (weight > 1 && depth > 0) [weight, depth] = [weight / RESCALE, depth - 1];
      if (depth === 0) weights[n] = weight;
    }
  const masses = proportions(weights);
  let last = most;
  while (last > 0 && rates[last] === rates[most]) last--;
  const ratio = load / rates[most];
  if (masses[last] > FLOOR && ratio ** (most - last) < MOST_GROWTH)
    return { ...narrowed({ first: 0, masses: masses.subarray(0, last + 1) }, FLOOR), ratio };
  return { ...narrowed({ first: 0, masses }, FLOOR), ratio: 0 };
}
