/** The steady state of a slotted model, as seen at slot boundaries. */
import { distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import type { Value } from "../../solver.js";
import { slottedLoad, upFraction } from "../stability.js";
import { chainParts, type ModelChain } from "./chain.js";
import { solveByCheaperMethod } from "./choose-method.js";
import type { LevelShares } from "./ramaswami.js";
import type { VacationVisits } from "./vacation.js";

export interface SolvedChain extends ModelChain {
  /** `[level][phase]`: the share of slots, apart from those in which the servers are dormant. */
  readonly levels: readonly Float64Array[];
  /** Those others. */
  readonly vacation?: VacationVisits;
  /** The mean slots in which the busy servers together end one service. */
  readonly departureInterval: number;
  readonly relativeError: number;
  /** The share of slots that may be misplaced, because rare outcomes of a slot were left out. */
  readonly misplaced: number;
  /** The share of slots with a longer queue than those listed. */
  readonly beyond: number;
}

export function solveModelChain(model: SlottedModel, tolerance: number, limit: WorkLimit): SolvedChain {
  const load = slottedLoad(model);
  const { queue, solution } = solveByCheaperMethod(chainParts(model, tolerance, limit), load, limit);
  return solvedChainOf(model, queue, solution, load);
}

export function solvedChainOf(
  model: SlottedModel,
  queue: ModelChain,
  solution: LevelShares,
  load: number,
): SolvedChain {
  const { chain, decisions, environment, vacationChain, source, service, modes, rate } = queue;
  const [boundary, ...above] = solution.levels;
  const decided = boundary.slice().fill(0, 0, chain.open);
  decisions.addVectorTimes(boundary, decided);
  const emptied = boundary.slice(0, environment);
  const vacation = vacationChain?.visitsFrom(emptied);
  if (vacation) decided.fill(0, 0, environment);

  const { time, count, availability } = model.server;
  const departureInterval =
    distribution(specAt(time, { n: service.largest })).mean / (count * upFraction(availability));
  // An outcome that is left out disturbs the chain until it has forgotten it: at worst, while the longest queue drains.
  const reach = solution.levels.length + source.moves.length + count;
  const memory =
    reach * departureInterval * Math.min(reach, 1 / Math.abs(1 - load)) +
    service.phases.length +
    source.phases +
    (modes?.list.length ?? 0);
  const leftOut =
    source.cut +
    service.cut * Math.max(rate, 1 / departureInterval) +
    (modes?.cut ?? 0) * total(emptied) +
    (vacation?.cut ?? 0);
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

/** A share of slots, or a mean over slots of something that is at most `largest`, with its error. */
export function withErrorBound({ relativeError, misplaced, beyond }: SolvedChain, value: number, largest = 1): Value {
  return { value, error: value * relativeError + (misplaced + beyond) * largest };
}
