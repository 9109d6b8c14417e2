/** The arrivals of an event model as a Markovian arrival process (Neuts 1979). */

import { distribution } from "../../../../distributions/index.js";
import type { Weighted } from "../../../../numerics/markov/state-space.js";
import { total } from "../../../../numerics/pmf/index.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { ABSORBED, continuousPhaseType } from "../../../shared/phase-type/phases.js";
import { exponentialRate } from "../../shared/inputs.js";
import { bySystem, finiteRate } from "../../shared/rates.js";
import { present, type StationState, serving } from "./state.js";

export interface MarkovianArrivals {
  readonly first: readonly Weighted<number>[];
  /** For each phase, the moves without an arrival, and those with one. */
  readonly silent: readonly Weighted<number>[][];
  readonly arriving: readonly Weighted<number>[][];
  /** The factor on the rates of `arriving`, for state-dependent and finite sources. */
  rateFactor(state: StationState): number;
  /** The arrivals, or groups, per unit of time. */
  rate(state: StationState): number;
}

export function markovianArrivals(model: EventModel): MarkovianArrivals | undefined {
  const source = movesOf(model);
  const rates = source?.arriving.map((moves) => total(moves.map(([, rate]) => rate))) ?? [];
  return source && { ...source, rate: (state) => rates[state.source] * source.rateFactor(state) };
}

function movesOf({ arrivals, group, queue }: EventModel): Omit<MarkovianArrivals, "rate"> | undefined {
  const poisson: Omit<MarkovianArrivals, "rate"> = {
    first: [[0, 1]],
    silent: [[]],
    arriving: [[[0, 1]]],
    rateFactor: () => 1,
  };
  switch (arrivals.process) {
    case "poisson": {
      const rate = bySystem(arrivals.rate);
      return { ...poisson, rateFactor: (state) => rate(present(state)) };
    }
    case "finite": {
      if (group || !exponentialRate(arrivals.idle) || (queue.retry && arrivals.excluding !== "system"))
        return undefined;
      const rate = finiteRate(arrivals);
      return { ...poisson, rateFactor: (state) => rate(present(state), serving(state), state.orbit) };
    }
    case "modulated":
      return {
        ...poisson,
        silent: arrivals.switching.map((row) => [...row.entries()].filter(([, rate]) => rate > 0)),
        arriving: arrivals.rates.map((rate, phase) => (rate > 0 ? [[phase, rate]] : [])),
      };
    case "renewal": {
      const gap = arrivals.interarrival.dist !== "varying" && distribution(arrivals.interarrival).phaseType();
      if (!gap) return undefined;
      const { phases, initial } = continuousPhaseType(gap);
      return {
        ...poisson,
        first: initial,
        silent: phases.map(({ moves }) => moves.filter(([to]) => to !== ABSORBED)),
        arriving: gap.map(({ exit }) => (exit > 0 ? initial.map(([to, chance]) => [to, exit * chance]) : [])),
      };
    }
    default:
      return undefined;
  }
}
