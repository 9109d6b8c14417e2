import { addUp } from "../../scenario/add-up.js";
import type { StepInspector } from "./splitter.js";

const SAMPLE_SIZE = 40_000;
/** A threshold is used only if this many independent excursions went beyond it. */
const LEAST_EXCURSIONS = 6;
/** Level 1 begins at the value that is exceeded in this share of the steps. */
const FIRST_SHARE = 1 / 4;

/** The level that is reached in this share of the steps. */
export function levelOf(share: number): number {
  return Math.ceil(Math.log2(FIRST_SHARE / share)) + 1;
}

/** A weighted sample of the importance functions, from which their tails are estimated. */
export class TailSample implements StepInspector {
  readonly stride: number;
  private readonly importance: number[][];
  private readonly weights: number[] = [];
  private readonly excursions: number[] = [];

  constructor(functionCount: number, effort: number) {
    // An odd stride avoids sampling only arrivals, or only departures, where the two alternate.
    this.stride = 2 * Math.floor(effort / SAMPLE_SIZE / 2) + 1;
    this.importance = Array.from({ length: functionCount }, () => []);
  }

  inspect(importance: Float64Array, weight: number, excursion: number): void {
    for (let fn = 0; fn < importance.length; fn++) this.importance[fn].push(importance[fn]);
    this.weights.push(weight);
    this.excursions.push(excursion);
  }

  /**
   * The values that importance function `fn` exceeds in 1/4, 1/8, ... of the steps, as far as enough excursions support
   * them.
   */
  thresholds(fn: number): number[] {
    const { weights, excursions } = this;
    const values = this.importance[fn];
    const descending = Array.from(values.keys()).sort((first, second) => values[second] - values[first]);
    const total = addUp(weights);
    const seen = new Set<number>();
    const thresholds: number[] = [];
    let supported = -Infinity;
    let above = 0;
    for (const index of descending) {
      if (seen.size < LEAST_EXCURSIONS && seen.add(excursions[index]).size === LEAST_EXCURSIONS)
        supported = values[index];
      const deepest = above > 0 ? Math.floor(Math.log2((FIRST_SHARE * total) / above)) : -1;
      above += weights[index];
      if (values[index] >= supported) continue;
      for (let level = deepest; level >= 0 && FIRST_SHARE * 2 ** -level * total < above; level--) {
        thresholds[level] = values[index];
      }
    }
    return thresholds;
  }

  /**
   * The distance over which the tail of `fn` falls by a factor e, in an unweighted sample. NaN if the sample is too
   * small.
   */
  tailScale(fn: number, integerValued: boolean): number {
    const values = Float64Array.from(this.importance[fn]).sort();
    const from = values[Math.floor(0.95 * values.length)];
    const beyond = values.filter((value) => value > from);
    if (beyond.length < 50) return NaN;
    const excess = beyond.reduce((sum, value) => sum + value - from, 0) / beyond.length;
    return integerValued ? -1 / Math.log1p(-1 / excess) : excess;
  }
}
