/** The steady state of a slotted model, as seen at slot boundaries, with bounds on its errors. */

import { distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { common } from "../../../scenario/model/classes.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { slottedLoad, upFraction } from "../stability.js";
import { chainParts, type ModelChain } from "./chain.js";
import { solveByCheaperMethod } from "./choose-method.js";
import type { LevelShares } from "./ramaswami.js";
import type { VacationVisits } from "./vacation.js";

export interface SolvedChain extends ModelChain, Pick<LevelShares, "relativeError" | "beyond"> {
  /** `[level][phase]`: the share of slots, apart from those in which the servers are on vacation. */
  readonly levels: readonly Float64Array[];
  /** The shares of the slots on vacation. */
  readonly vacation?: VacationVisits;
  /** The mean number of slots between the ends of services while all servers are busy. */
  readonly departureInterval: number;
  /** The share of slots that may be misplaced, because rare outcomes of a slot were left out. */
  readonly misplaced: number;
}

export function solveModelChain(model: SlottedModel, tolerance: number, limit: WorkLimit): SolvedChain {
  const load = slottedLoad(model);
  return solvedChain(model, load, ...solveByCheaperMethod(chainParts(model, tolerance, limit), load, limit));
}

export function solvedChain(model: SlottedModel, load: number, queue: ModelChain, solution: LevelShares): SolvedChain {
  const { chain, decisions, environment, vacationChain, source, service, modes, rate } = queue;
  const [boundary, ...above] = solution.levels;
  const decided = boundary.slice().fill(0, 0, chain.open);
  decisions.addVectorTimes(boundary, decided);
  const emptied = boundary.slice(0, environment);
  const vacation = vacationChain?.visitsFrom(emptied);
  if (vacation) decided.fill(0, 0, environment);

  const { time, count, availability } = model.server;
  const serviceTime = distribution(specAt(common(time), { n: service.largest })).mean;
  const departureInterval = serviceTime / (count * upFraction(availability));
  // A truncated outcome disturbs the chain for as long as it is remembered: at worst, until the longest queue empties.
  const reach = solution.levels.length + source.moves.length + count;
  const phases = service.phases.length + source.phases + (modes?.list.length ?? 0);
  const memory = reach * departureInterval * Math.min(reach, 1 / Math.abs(1 - load)) + phases;
  const inVacations = (modes?.cut ?? 0) * total(emptied) + (vacation?.cut ?? 0);
  const leftOut = source.cut + service.cut * Math.max(rate, 1 / departureInterval) + inVacations;
  return {
    ...queue,
    levels: [decided, ...above],
    vacation,
    departureInterval,
    relativeError: solution.relativeError,
    misplaced: leftOut * memory + (solution.absoluteError ?? 0),
    beyond: solution.beyond,
  };
}
