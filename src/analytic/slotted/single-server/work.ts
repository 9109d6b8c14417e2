/** Laws of wait and delay from the work that a customer finds, with unlimited room and a server that never dozes. */

import { lazyBy } from "../../../numerics/lazy.js";
import { scaled } from "../../../numerics/pmf/index.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { ONE } from "../../shared/values.js";
import type { Solver } from "../../solver.js";
import { AT_ZERO, type Pmf, plus } from "./arithmetic.js";
import { ladder } from "./ladder.js";
import { passage } from "./passage.js";
import { type Precedence, precedence } from "./precedence.js";
import { classesWhere, rateOf, SINGLE_QUEUE, singleQueue } from "./queue.js";
import { type Masses, Refinement, type Setting } from "./refinement.js";
import { overtakenAtMost, waitOnReservations } from "./reservation.js";
import { waitingLaws } from "./waiting-laws.js";

/** From this mean service time on, counting customers is cheaper than counting their work. */
const LONG_SERVICE = 30;

export const workWalk: Solver<SlottedModel> = {
  method: "random walk of the work",
  accepts: [SINGLE_QUEUE, "fifo", "lifo", "priority", "reservation", "activation", "activationTimer"],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue || queue.dozes) return undefined;
    const refinement = new Refinement(queue, limit, (setting) => ({
      setting,
      wait: lazyBy((tagged: number | undefined) => waitOf(tagged, setting)),
    }));
    return {
      cost: queue.service.mean < LONG_SERVICE ? 1e3 : 1e5,
      ...waitingLaws(queue, refinement, () => ONE),
    };
  },
};

function waitOf(tagged: number | undefined, setting: Setting): Masses {
  const { queue, counts, service, arithmetic } = setting;
  const { discipline, reservations } = queue;
  const order = discipline === "fifo" || discipline === "lifo" ? discipline : "priority";
  if (discipline === "reservation" && tagged === 0) {
    const backlog = workInFront({ earlier: classesWhere(queue), ahead: AT_ZERO, later: [] }, setting);
    return { masses: waitOnReservations(backlog, setting) };
  }
  const rivals = precedence(order, tagged, queue, counts);
  const work = workInFront(rivals, setting);
  const unhindered = (): Masses => passage(work, service.compound(counts.of(rivals.later)), arithmetic);
  return discipline === "reservation" ? overtakenAtMost(reservations, work, unhindered, setting) : unhindered();
}

/** At the end of the tagged customer's slot. A service of another class counts only once it has begun. */
function workInFront({ earlier, ahead }: Precedence, { queue, counts, service, arithmetic }: Setting): Pmf {
  const others = rateOf(
    queue,
    classesWhere(queue, (c) => !earlier.includes(c)),
  );
  const sameSlot = service.compound(ahead);
  const idle = scaled(sameSlot, 1 - queue.load);
  const source = others > 0 ? plus(idle, arithmetic.add(sameSlot, service.tails), others) : idle;
  return ladder(source, service.compound(counts.of(earlier)), arithmetic).visits;
}
