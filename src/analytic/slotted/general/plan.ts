/** Picks the cheaper way to solve a chain, or refuses it, before it is built. */
import { OverWorkLimit, Unsolved, WorkLimit } from "../../../numerics/work-limit.js";
import { solveByElimination } from "./banded.js";
import { type Parts, type Queue, queueOf } from "./chain.js";
import { type Occupancy, solveByReduction } from "./climb.js";
import { solveByIteration } from "./iteration.js";
import { SPARSE, sizeOf } from "./moves.js";
import { Trapped } from "./reduction.js";
import { countConfigurations } from "./station.js";

/** What is typical. Either method gives up early when it sees that it needs far more. */
const LEVELS_TO_SETTLE = 25;
const STEPS_TO_SETTLE = 500;
/** The work of listing one outcome of a configuration, for each phase that is occupied in it. */
const LISTING = 1000;

interface Estimate {
  readonly phases: number;
  readonly building: number;
  readonly reduction: number;
  readonly iteration: number;
}

export function solveQueue(parts: Parts, load: number, limit: WorkLimit): { queue: Queue; occupancy: Occupancy } {
  const { phases, building, reduction, iteration } = estimate(parts);
  if (!(building + Math.min(reduction, iteration) <= limit.remaining))
    throw new OverWorkLimit(tooLarge(phases, parts.room));
  limit.spend(building, "its Markov chain");
  const queue = queueOf(parts, limit);
  if (iteration < reduction) {
    try {
      // It may never settle, so it gets no more than the sure way would cost.
      return { queue, occupancy: solveByIteration(queue, new WorkLimit(reduction, limit)) };
    } catch (error) {
      if (!(error instanceof Unsolved && reduction <= limit.remaining)) throw error;
    }
  }
  try {
    return { queue, occupancy: solveByReduction(queue.chain, parts.depth, load < 1, limit) };
  } catch (error) {
    if (!(error instanceof Trapped && parts.room < Infinity)) throw error;
    return { queue, occupancy: solveByElimination(queue.chain, limit) };
  }
}

function estimate({ source, service, line, room }: Parts): Estimate {
  const { servers, phases: stages, entries, largest } = service;
  const configurations = countConfigurations(service);
  const surroundings = source.phases * line.states;
  const [open, full] = [configurations.open * surroundings, configurations.full * surroundings];
  const lingering = Math.min(servers, stages.filter(({ stays }) => stays > 0).length);
  const outcomes = lingering === 0 ? 1 : (1 + servers / stages.length) ** lingering;
  const services = (outcomes + Number(line.up.some((up) => up < 1))) * line.moves.size;
  const arrivals = sizeOf(source.moves.slice(0, room + 1));
  const perConfiguration = services * arrivals;
  const falls = open * entries[largest].length;
  const reach = Math.min(source.moves.length, room + 1);
  const perLevel =
    (full * reach * open) / 2 + configurations.full * perConfiguration + 2 * falls + open ** 2 + 10 * full;
  const levels = open === 1 ? 2 : LEVELS_TO_SETTLE + (room < Infinity ? reach : 0);
  const count = configurations.open + configurations.full;
  const perRow =
    count * line.states * (arrivals / 3 + 4 * source.phases) +
    SPARSE * (configurations.full * services * source.phases + falls);
  const listed = count * outcomes + configurations.open * entries[largest].length;
  return {
    phases: open + full,
    building: listed * LISTING * Math.min(servers, stages.length) + 25 * configurations.open * perConfiguration,
    reduction:
      25 * configurations.full * perConfiguration +
      open * (Math.min(room, levels) * perLevel + (reach * open ** 2) / 2),
    iteration:
      2 *
      (STEPS_TO_SETTLE + (room * stages.length) / servers) *
      ((room + 1) * perRow + SPARSE * configurations.open * perConfiguration),
  };
}

function tooLarge(phases: number, room: number): string {
  const about = (states: number): string =>
    states < 1e6
      ? String(states)
      : states < Infinity
        ? `about ${states.toPrecision(2).replace("+", "")}`
        : "over 1e300";
  const size =
    room < Infinity ? `${about(phases * (room + 1))} states` : `${about(phases)} states for each length of the queue`;
  return `its Markov chain has ${size}, too many for the solver's work limit`;
}
