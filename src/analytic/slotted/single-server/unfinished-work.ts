/** Laws of wait and delay from the work that a customer finds, with unlimited room and a server that never dozes. */

import { lazyBy } from "../../../numerics/lazy.js";
import { AT_ZERO, type Pmf, plus, scaled } from "../../../numerics/pmf/index.js";
import { skipFreeVisits } from "../../../numerics/structured/scalar-ramaswami.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { ONE } from "../../shared/values.js";
import type { Solver } from "../../solver.js";
import { firstPassageTime } from "./first-passage.js";
import { type Precedence, precedence } from "./precedence.js";
import { classesWhere, rateOf, SINGLE_QUEUE, singleQueue } from "./queue.js";
import { overtakenAtMost, waitOnReservations } from "./reservation.js";
import { type TruncatedLaw, type TruncatedQueue, Truncations } from "./truncation.js";
import { waitingLaws } from "./waiting-laws.js";

/** From this mean service time on, counting customers is cheaper than counting their work. */
const LONG_SERVICE = 30;

export const workWalk: Solver<SlottedModel> = {
  method: "random walk of the work",
  accepts: [SINGLE_QUEUE, "fifo", "lifo", "priority", "reservation", "activation", "activationTimer"],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue || queue.hasVacations) return undefined;
    const truncations = new Truncations(queue, limit, (truncated) => ({
      truncated,
      wait: lazyBy((tagged: number | undefined) => waitOf(tagged, truncated)),
    }));
    return {
      cost: queue.service.mean < LONG_SERVICE ? 1e3 : 1e5,
      ...waitingLaws(queue, truncations, () => ONE),
    };
  },
};

function waitOf(tagged: number | undefined, truncated: TruncatedQueue): TruncatedLaw {
  const { queue, counts, service, arithmetic } = truncated;
  const { discipline, reservations } = queue;
  const order = discipline === "fifo" || discipline === "lifo" ? discipline : "priority";
  if (discipline === "reservation" && tagged === 0) {
    const backlog = workInFront({ earlier: classesWhere(queue), ahead: AT_ZERO, later: [] }, truncated);
    return { masses: waitOnReservations(backlog, truncated) };
  }
  const rivals = precedence(order, tagged, queue, counts);
  const work = workInFront(rivals, truncated);
  const unhindered = (): TruncatedLaw => firstPassageTime(work, service.compound(counts.of(rivals.later)), arithmetic);
  return discipline === "reservation" ? overtakenAtMost(reservations, work, unhindered, truncated) : unhindered();
}

/** At the end of the tagged customer's slot. A service of another class counts only once it has begun. */
function workInFront({ earlier, ahead }: Precedence, { queue, counts, service, arithmetic }: TruncatedQueue): Pmf {
  const others = rateOf(
    queue,
    classesWhere(queue, (c) => !earlier.includes(c)),
  );
  const sameSlot = service.compound(ahead);
  const idle = scaled(sameSlot, 1 - queue.load);
  const source = others > 0 ? plus(idle, arithmetic.add(sameSlot, service.tails), others) : idle;
  return skipFreeVisits(source, service.compound(counts.of(earlier)), arithmetic.floor, arithmetic.limit).visits;
}
