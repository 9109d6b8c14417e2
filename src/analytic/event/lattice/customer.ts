/** The transient GI/GI/1 queue on a lattice: the wait of the n-th customer, by Lindley's recursion from empty. */

import type { DistributionSpec } from "../../../distributions/index.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { trim } from "../../../numerics/pmf/index.js";
import { common } from "../../../scenario/model/classes.js";
import type { EventModel, Timing } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { solutionOf } from "../../shared/solution.js";
import type { Solver } from "../../solver.js";
import { LIST_CUT, RandomTime } from "../shared/random-time.js";
import { Lattice } from "./lattice.js";

const WHAT = "following the work from customer to customer";

export const latticeCustomer: Solver<EventModel> = {
  method: "Lindley's recursion, customer by customer",
  accepts: [
    ["renewal", "gapByCustomer", "classes"],
    ["fifo", "capacity", "workloadLimit"],
    ["timeByCustomer", "atCustomer"],
  ],
  solve(model, limit) {
    const { arrivals, queue, server } = model;
    const last = model.observe?.customer;
    if (last === undefined || arrivals.process !== "renewal" || (queue.capacity ?? 0) > 0) return undefined;
    const byCustomer = (timing: Timing, speed: number, count: number): RandomTime[] => {
      limit.spend(count * 3000, WHAT);
      const of = lazyBy(
        (spec: DistributionSpec) => new RandomTime(spec, speed),
        (spec) => JSON.stringify(spec),
      );
      return Array.from({ length: count }, (_, customer) => of(specAt(timing, { customer })));
    };
    const gaps = byCustomer(arrivals.interarrival, 1, last);
    const services = byCustomer(common(server.time), server.speed as number, last + 1);
    const distinct = [...new Set([...gaps, ...services])];
    if (!distinct.every(({ isDiscrete }) => isDiscrete)) return undefined;
    const lattice = new Lattice(model, distinct, limit);
    const found = lazy(() => {
      let work: Float64Array = Float64Array.of(1);
      for (let customer = 0; customer < last; customer++) {
        limit.spend(30 * work.length, WHAT);
        const afterArrival = lattice.afterArrival(work, services[customer]);
        const { rest, below } = lattice.difference(afterArrival, lattice.pmf(gaps[customer]));
        rest[0] += below;
        work = trim(rest, LIST_CUT);
      }
      return work;
    });
    return solutionOf(model, 1e4, lattice.customerResults(found, services[last]));
  },
};
