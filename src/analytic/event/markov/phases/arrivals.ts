/** The arrivals of an event model as a Markovian arrival process (Neuts 1979). */
import { distribution } from "../../../../distributions/index.js";
import { total } from "../../../../numerics/pmf/index.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { exponentialRate } from "../../shared/inputs.js";
import { bySystem, finiteRate } from "../../shared/rates.js";
import { type Choices, Stages } from "./stage.js";
import { present, type StationState, serving } from "./state.js";

export interface MarkovianArrivals {
  readonly first: Choices<number>;
  /** For each phase, the moves without an arrival, and those with one. */
  readonly silent: readonly Choices<number>[];
  readonly arriving: readonly Choices<number>[];
  /** A factor on the rates of `arriving`. */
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
      const { all, first } = new Stages().of(gap);
      return {
        ...poisson,
        first: first.map(([{ id }, chance]) => [id, chance]),
        silent: all.map(({ moves }) => moves.map(([{ id }, rate]) => [id, rate])),
        arriving: all.map(({ exit }) => (exit > 0 ? first.map(([{ id }, chance]) => [id, exit * chance]) : [])),
      };
    }
    default:
      return undefined;
  }
}
