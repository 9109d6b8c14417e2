/** The steady state of a slotted model, as seen at slot boundaries. */
import { distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import type { Value } from "../../solver.js";
import { slottedLoad, upFraction } from "../stability.js";
import { partsOf, type Queue } from "./chain.js";
import type { Occupancy } from "./climb.js";
import type { Passage } from "./dormancy.js";
import { solveQueue } from "./plan.js";

export interface Steady extends Queue {
  /** `[level][phase]`: the share of slots, apart from those in which the servers are dormant. */
  readonly awake: readonly Float64Array[];
  /** Those others. */
  readonly dormant?: Passage;
  /** The mean slots in which the busy servers together end one service. */
  readonly pace: number;
  readonly relativeError: number;
  /** The share of slots that may be misplaced, because rare outcomes of a slot were left out. */
  readonly misplaced: number;
  /** The share of slots with a longer queue than those listed. */
  readonly beyond: number;
}

export function steadyState(model: SlottedModel, depth: number, limit: WorkLimit): Steady {
  const load = slottedLoad(model);
  const { queue, occupancy } = solveQueue(partsOf(model, depth, limit), load, limit);
  return steadyOf(model, queue, occupancy, load);
}

export function steadyOf(model: SlottedModel, queue: Queue, occupancy: Occupancy, load: number): Steady {
  const { chain, decisions, surroundings, dormancy, source, service, modes, rate } = queue;
  const [ground, ...above] = occupancy.levels;
  const decided = ground.slice().fill(0, 0, chain.open);
  decisions.push(ground, decided);
  const emptied = ground.slice(0, surroundings);
  const dormant = dormancy?.pass(emptied);
  if (dormant) decided.fill(0, 0, surroundings);

  const { time, count, availability } = model.server;
  const pace = distribution(specAt(time, { n: service.largest })).mean / (count * upFraction(availability));
  // An outcome that is left out disturbs the chain until it has forgotten it: at worst, while the longest queue drains.
  const reach = occupancy.levels.length + source.moves.length + count;
  const memory =
    reach * pace * Math.min(reach, 1 / Math.abs(1 - load)) +
    service.phases.length +
    source.phases +
    (modes?.list.length ?? 0);
  const leftOut =
    source.cut + service.cut * Math.max(rate, 1 / pace) + (modes?.cut ?? 0) * total(emptied) + (dormant?.cut ?? 0);
  return {
    ...queue,
    awake: [decided, ...above],
    dormant,
    pace,
    relativeError: occupancy.relativeError,
    misplaced: leftOut * memory + (occupancy.absoluteError ?? 0),
    beyond: occupancy.beyond,
  };
}

/** A share of slots, or a mean over slots of something that is at most `largest`, with its error. */
export function measured({ relativeError, misplaced, beyond }: Steady, value: number, largest = 1): Value {
  return { value, error: value * relativeError + (misplaced + beyond) * largest };
}
