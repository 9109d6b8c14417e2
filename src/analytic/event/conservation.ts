/** What follows from the conservation of customers and work alone, in any event model. */

import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import { SIZE_BLIND } from "../../scenario/model/disciplines.js";
import { type Accepting, accepts, hasAny } from "../../scenario/model/features.js";
import type { EventModel } from "../../scenario/model/model.js";
import { constantLaw, tailLaw } from "../shared/laws.js";
import { LOAD_NOISE } from "../shared/load.js";
import { solutionOf } from "../shared/solution.js";
import { rounded } from "../shared/values.js";
import type { Law, Solver } from "../solver.js";
import { gapOf, groupOf, serviceTimeOf } from "./shared/inputs.js";
import { headThen } from "./shared/real-laws.js";

/** With these features alone, a customer starts at once if a server is free. */
const PLAIN: Accepting = { accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "servers", "unlimitedServers"] };

export const eventConservation: Solver<EventModel> = {
  method: "conservation of customers and work",
  wellConditioned: true,
  accepts: [
    ["poisson", "rateBySystem", "renewal", "gapByCustomer", "modulated", "finite", "periodic"],
    ["groups", "classes"],
    [...SIZE_BLIND, "sharing", "capacity", "balking", "workloadLimit", "retries", "patience"],
    ["servers", "unlimitedServers", "timeByCustomer", "speedBySystem", "clock", "collisions"],
    ["batch", "timeByBatchSize", "batchTimeout", "activation", "activationTimer", "setup", "shutdown"],
    ["atTime", "atCustomer"],
  ],
  solve(model) {
    const { arrivals, server, queue } = model;
    const refuses = hasAny(model, "capacity", "balking", "workloadLimit");
    const loses = (refuses && queue.retry?.probability !== 1) || server.collisions;
    const gap = gapOf(model);
    const steady = gap !== undefined || arrivals.process === "modulated" || arrivals.process === "periodic";
    const rate = steady ? arrivalRate(model) : 0;
    const allServed = rate > 0 && !loses && !hasAny(model, "patience", "atTime", "atCustomer");
    const service = serviceTimeOf(model);
    const busy = allServed && !server.batch && service ? rate * service.mean : undefined;
    const size = groupOf(model).factorial[0];
    // Nobody waits if c gaps always outlast a service.
    const neverWaits =
      service &&
      gap &&
      accepts(PLAIN, model) &&
      (server.count === Infinity || server.count * gap.work.min * (1 + LOAD_NOISE) >= service.work.max / service.speed)
        ? service
        : undefined;
    // At a load of 1, each of them takes the place of one who leaves at that moment.
    const allBusy = neverWaits && busy !== undefined && busy >= server.count * (1 - LOAD_NOISE);
    const everyServer = (): Law => constantLaw(server.count);
    const periodic = arrivals.process === "periodic" && !model.group && arrivals;
    const zero = (): Law => constantLaw(0);
    return solutionOf(model, 1, {
      laws: {
        // The gap is 0 for all but the first member of a group.
        interarrival: gap
          ? () => headThen(Float64Array.of(1 - 1 / size), 1 / size, gap.law())
          : periodic && (() => spacingLaw(periodic.sources, periodic.period)),
        orbit: !(refuses && queue.retry) && zero,
        system: allBusy && everyServer,
        serving: allBusy && everyServer,
        wait: neverWaits && zero,
        queue: neverWaits && zero,
        delay: neverWaits && (() => neverWaits.law()),
      },
      means: {
        interarrival: rate > 0 && (() => 1 / rate),
        interdeparture: allServed && (() => 1 / rate),
        serving: busy !== undefined && queue.discipline !== "sharing" && (() => busy),
        system: busy !== undefined && neverWaits && (() => busy),
      },
      scalars: {
        loss: !loses && (() => 0),
        abandonment: !queue.patience && (() => 0),
        blocking: !refuses && (() => 0),
        attempts: !(refuses && queue.retry) && (() => 1),
        asleep: allBusy && (() => 0),
        throughput: allServed && (() => rate),
        utilisation: busy !== undefined && (() => busy / server.count),
      },
    });
  },
};

/** The gap between neighbours among uniform points on a circle. */
function spacingLaw(sources: number, period: number): Law {
  if (sources === 1) return constantLaw(period);
  const mean = period / sources;
  return tailLaw({
    max: period,
    mean: () => rounded(mean),
    variance: () => rounded((mean ** 2 * (sources - 1)) / (sources + 1)),
    tail: (x) => rounded(Math.exp((sources - 1) * Math.log1p(-x / period)), 1e-10),
    cdf: (x) => rounded(-Math.expm1((sources - 1) * Math.log1p(-x / period)), 1e-10),
  });
}
