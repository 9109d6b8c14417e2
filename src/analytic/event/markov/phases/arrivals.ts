/** A stream of arrivals as a Markovian arrival process (Neuts 1979). */

import { distribution } from "../../../../distributions/index.js";
import type { Weighted } from "../../../../numerics/markov/state-space.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { valueIn } from "../../../../scenario/model/schedule.js";
import { ABSORBED, continuousPhaseType } from "../../../shared/phase-type/phases.js";
import { exponentialRate } from "../../shared/inputs.js";
import { bySystem, finiteRate } from "../../shared/rates.js";
import type { Now } from "./station.js";

export interface MarkovianArrivals {
  readonly first: readonly Weighted<number>[];
  /** For each phase, the moves without an arrival, and those with one. */
  readonly silent: readonly Weighted<number>[][];
  readonly arriving: readonly Weighted<number>[][];
  /** The factor on the rates of `arriving`. For finite sources, the counts are those of their own customers. */
  rateFactor(present: number, serving: number, orbit: number): number;
}

export function markovianArrivals(
  { arrivals, group, queue }: Pick<EventModel, "arrivals" | "group"> & Partial<Pick<EventModel, "queue">>,
  now: Now = { interval: 0 },
): MarkovianArrivals | undefined {
  const poisson: MarkovianArrivals = { first: [[0, 1]], silent: [[]], arriving: [[[0, 1]]], rateFactor: () => 1 };
  switch (arrivals.process) {
    case "poisson":
      return { ...poisson, rateFactor: (present) => bySystem(valueIn(arrivals, "rate", now.interval))(present) };
    case "finite":
      if (group || !exponentialRate(arrivals.idle) || (queue?.retry && arrivals.excluding !== "system"))
        return undefined;
      return { ...poisson, rateFactor: finiteRate(arrivals) };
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
