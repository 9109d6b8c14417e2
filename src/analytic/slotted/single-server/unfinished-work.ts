/** The wait and delay from the unfinished work that a customer finds, with unlimited capacity and no vacations. */

import { AT_ZERO, type Pmf, plus, scaled } from "../../../numerics/pmf/index.js";
import { skipFreeVisits } from "../../../numerics/structured/scalar-ramaswami.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { EXACT_ONE } from "../../shared/values.js";
import type { Solver } from "../../solver.js";
import type { Precedence } from "./counts.js";
import { firstPassageTime } from "./first-passage.js";
import { classesWhere, rateOutside, SINGLE_QUEUE, singleQueue } from "./queue.js";
import { overtakenAtMost, waitOnReservations } from "./reservation.js";
import { type TruncatedLaw, TruncatedQueue, Truncations } from "./truncation.js";
import { waitingLaws } from "./waiting-laws.js";

/** From this mean service time on, counting customers is cheaper than counting their work. */
const LONG_SERVICE = 30;

export const workWalk: Solver<SlottedModel> = {
  method: "random walk of the work",
  accepts: [SINGLE_QUEUE, "fifo", "lifo", "priority", "reservation", "activation", "activationTimer"],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue || queue.hasVacations) return undefined;
    const truncations = new Truncations(queue, limit, (arithmetic) => new TruncatedQueue(queue, arithmetic));
    const cost = queue.service.mean < LONG_SERVICE ? 1e3 : 1e5;
    return { cost, ...waitingLaws(queue, truncations, waitOf, () => EXACT_ONE) };
  },
};

function waitOf(tagged: number | undefined, truncated: TruncatedQueue): TruncatedLaw {
  const { queue, counts, service, arithmetic } = truncated;
  const { discipline } = queue;
  if (discipline === "reservation" && tagged === 0) {
    const backlog = workInFront({ earlier: classesWhere(queue), ahead: AT_ZERO, later: [] }, truncated);
    return { masses: waitOnReservations(backlog, truncated) };
  }
  const precedence = counts.precedence(tagged);
  const work = workInFront(precedence, truncated);
  const unhindered = (): TruncatedLaw =>
    firstPassageTime(work, service.compound(counts.of(precedence.later)), arithmetic);
  return discipline === "reservation" ? overtakenAtMost(work, unhindered, truncated) : unhindered();
}

/** The work in front at the end of the tagged customer's slot. A service of another class counts only once it has begun. */
function workInFront({ earlier, ahead }: Precedence, { queue, counts, service, arithmetic }: TruncatedQueue): Pmf {
  const others = rateOutside(queue, earlier);
  const sameSlot = service.compound(ahead);
  const idle = scaled(sameSlot, 1 - queue.load);
  const source = others > 0 ? plus(idle, arithmetic.add(sameSlot, service.tails), others) : idle;
  return skipFreeVisits(source, service.compound(counts.of(earlier)), arithmetic.floor, arithmetic.limit).visits;
}
