/** How large a chain may be under a schedule. One that is plainly too large is refused before a state is listed. */

import { tooLarge } from "../../../numerics/markov/continuous-chain.js";
import { total } from "../../../numerics/pmf/index.js";
import { allValues, sourceCount, streamsOf } from "../../../scenario/model/classes.js";
import type { Timing } from "../../../scenario/model/model.js";
import { type QueueAndServer, queuesOf } from "../../../scenario/model/network.js";
import { UNASKED_WORK } from "../../asking.js";
import { workPhases } from "../../event/markov/phases/kinds.js";
import { numberOfCounts } from "../../shared/phase-type/counts.js";
import type { ScheduledModel } from "../scheduled.js";

export interface ChainLimits {
  readonly states: number;
  readonly operations: number;
  /** How to allow more. */
  readonly remedy?: string;
}

const NAMED: ChainLimits = { states: 1e5, operations: 1.5e10 };
const UNNAMED: ChainLimits = {
  states: 1e4,
  operations: UNASKED_WORK,
  remedy: "name the measure in `measures` to allow a larger chain",
};
/** A line without a capacity is taken to reach this length beyond the count, and unlimited servers to hold this many. */
const LINE = 20;
const UNLIMITED = 15;
/** Customers of so many different scheduled times are taken to be present together. */
const TIMES_AT_ONCE = 3;

/** `isNamed` says that the scenario names a measure that needs the chain, which tells apart so many `kinds` of customer. */
export function limitsFor(model: ScheduledModel, isNamed: boolean, kinds = 1): ChainLimits {
  const allowed = isNamed ? NAMED : UNNAMED;
  for (const station of queuesOf(model)) {
    const states = statesOf(model, station, kinds);
    if (states > NAMED.states) throw tooLarge(NAMED.states);
    if (states > allowed.states) throw tooLarge(allowed.states, allowed.remedy);
  }
  return allowed;
}

/** Roughly, the states of one station, if its servers are all busy at some time. */
function statesOf(model: ScheduledModel, { queue, server }: QueueAndServer, kinds: number): number {
  const given = server.scheduled?.time ?? [server.time];
  const times = Math.min(TIMES_AT_ONCE, new Set(given.map((time) => JSON.stringify(time))).size);
  const phases = Math.max(1, ...allValues<Timing>(given[0]).map((work) => workPhases({ work }, server.batch?.max)));
  const population = total(streamsOf(model).map(sourceCount));
  const count = Math.min(population, server.count < Infinity ? server.count : UNLIMITED);
  const room = server.count < Infinity ? Math.min(queue.capacity ?? Infinity, LINE + count, population - count) : 0;
  // The line holds the customers of one time, and then those of the next.
  const lines = numberOfCounts(room, Math.min(kinds, 2) + (times > 1 ? 2 : 1));
  const isAlwaysFull = room > 0 && !server.scheduled?.count;
  return numberOfCounts(count, phases * times * kinds + (isAlwaysFull ? 0 : 1)) * lines + model.schedule.backlog;
}
