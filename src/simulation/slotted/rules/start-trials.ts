import { evaluate, type Formula } from "../../../scenario/expression/formula.js";
import type { Streams } from "../../random/streams.js";
import type { Variates } from "../../random/variates.js";

/**
 * The Bernoulli trials by which servers start below the threshold. A trial with probability β subtracts -log(1 - β)
 * from an exponential variate, the reserve, and succeeds if that falls below 0. So any number of failures takes one
 * subtraction.
 */
export class StartTrials {
  private readonly probability: Formula;
  private readonly reserves: Variates;
  private reserve = 0;
  private readonly hazards: number[] = [];

  constructor(probability: Formula, streams: Streams) {
    this.probability = probability;
    this.reserves = streams.variates("start", { dist: "exponential", mean: 1 });
    this.succeed();
  }

  /** The draws up to and including the next success, while `waiting` customers wait. */
  drawsToSuccess(waiting: number): number {
    const hazard = this.hazard(waiting);
    return hazard > 0 ? Math.max(1, Math.ceil(this.reserve / hazard)) : Infinity;
  }

  fail(draws: number, waiting: number): void {
    if (draws > 0) this.reserve -= draws * this.hazard(waiting);
  }

  succeed(): void {
    this.reserve = this.reserves.next();
  }

  private hazard(waiting: number): number {
    const { probability, hazards } = this;
    const n = typeof probability === "number" ? 0 : waiting;
    hazards[n] ??= hazardOf(evaluate(probability, () => n));
    return hazards[n];
  }
}

function hazardOf(probability: number): number {
  // Rounding can carry a formula such as 0.1 * n just past 1.
  return -Math.log1p(-Math.min(1, Math.max(0, probability)));
}
