/** Estimates the work of level reduction and of power iteration before a chain is built, and takes the cheaper. */

import { entryCount, SPARSE_COST } from "../../../numerics/markov/sparse.js";
import { OverWorkLimit, Unsolved, WorkLimit } from "../../../numerics/work-limit.js";
import { type ChainParts, type ModelChain, modelChain } from "./chain.js";
import { solveByElimination } from "./elimination.js";
import { solveByIteration } from "./iteration.js";
import { QueueNeverEmpties } from "./level-reduction.js";
import { type LevelShares, solveByReduction } from "./ramaswami.js";
import { countConfigurations } from "./servers.js";

/** Typical numbers until convergence. Either method gives up early when it sees that it needs far more. */
const TYPICAL_LEVELS = 25;
const TYPICAL_STEPS = 500;
/** The work of listing one outcome of a configuration, for each phase that is occupied in it. */
const LISTING = 1000;

export function solveByCheaperMethod(parts: ChainParts, load: number, limit: WorkLimit): [ModelChain, LevelShares] {
  const { phases, building, reduction, iteration } = estimate(parts);
  if (!(building + Math.min(reduction, iteration) <= limit.remaining))
    throw new OverWorkLimit(tooLarge(phases, parts.capacity));
  limit.spend(building, "its Markov chain");
  const queue = modelChain(parts, limit);
  if (iteration < reduction) {
    try {
      // Iteration may never converge, so it gets no more work than level reduction would take.
      return [queue, solveByIteration(queue, new WorkLimit(reduction, limit))];
    } catch (error) {
      if (!(error instanceof Unsolved && reduction <= limit.remaining)) throw error;
    }
  }
  try {
    return [queue, solveByReduction(queue.chain, parts.tolerance, load < 1, limit)];
  } catch (error) {
    if (!(error instanceof QueueNeverEmpties && parts.capacity < Infinity)) throw error;
    return [queue, solveByElimination(queue.chain, limit)];
  }
}

/** The number of phases, and the operations in building the chain and in solving it by either method. */
function estimate(parts: ChainParts): Record<"phases" | "building" | "reduction" | "iteration", number> {
  const { source, service, availability, capacity } = parts;
  const { servers, phases: stages, initial, largest } = service;
  const configurations = countConfigurations(service);
  const environment = source.phases * availability.states;
  const [open, full] = [configurations.open * environment, configurations.full * environment];
  const geometricPhases = Math.min(servers, stages.filter(({ stays }) => stays > 0).length);
  const outcomes = geometricPhases === 0 ? 1 : (1 + servers / stages.length) ** geometricPhases;
  const services = (outcomes + Number(availability.up.some((up) => up < 1))) * availability.moves.size;
  const arrivals = entryCount(source.moves.slice(0, capacity + 1));
  const perConfiguration = services * arrivals;
  const falls = open * initial[largest].length;
  const reach = Math.min(source.moves.length, capacity + 1);
  const perLevel =
    (full * reach * open) / 2 + configurations.full * perConfiguration + 2 * falls + open ** 2 + 10 * full;
  const levels = open === 1 ? 2 : TYPICAL_LEVELS + (capacity < Infinity ? reach : 0);
  const count = configurations.open + configurations.full;
  const perRow =
    count * availability.states * (arrivals / 3 + 4 * source.phases) +
    SPARSE_COST * (configurations.full * services * source.phases + falls);
  const listed = count * outcomes + configurations.open * initial[largest].length;
  return {
    phases: open + full,
    building: listed * LISTING * Math.min(servers, stages.length) + 25 * configurations.open * perConfiguration,
    reduction:
      25 * configurations.full * perConfiguration +
      open * (Math.min(capacity, levels) * perLevel + (reach * open ** 2) / 2),
    iteration:
      2 *
      (TYPICAL_STEPS + (capacity * stages.length) / servers) *
      ((capacity + 1) * perRow + SPARSE_COST * configurations.open * perConfiguration),
  };
}

function tooLarge(phases: number, capacity: number): string {
  const states = capacity < Infinity ? phases * (capacity + 1) : phases;
  const roughly = states < Infinity ? `about ${states.toPrecision(2).replace("+", "")}` : "over 1e300";
  const size = `${states < 1e6 ? states : roughly} states${capacity < Infinity ? "" : " for each length of the queue"}`;
  return `its Markov chain has ${size}, too many for the solver's work limit`;
}
