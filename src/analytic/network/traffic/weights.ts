import { total } from "../../../numerics/pmf/index.js";

/** A sparse vector without zeros. */
export type Weights = Map<number, number>;

export function addWeight(weights: Weights, key: number, weight: number): void {
  if (weight > 0) weights.set(key, (weights.get(key) ?? 0) + weight);
}

export function addWeights(target: Weights, source: Weights, factor = 1): Weights {
  for (const [key, weight] of source) addWeight(target, key, factor * weight);
  return target;
}

export function totalWeight(weights: Weights): number {
  return total([...weights.values()]);
}
