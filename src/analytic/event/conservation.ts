/** What follows from counting customers and work alone. */

import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import type { EventModel } from "../../scenario/model/model.js";
import { constantLaw, mixtureLaw } from "../shared/laws.js";
import type { Law, Solver } from "../solver.js";
import { solutionOf } from "./shared/findings.js";
import { gapOf, groupOf, serviceOf, usesAny, usesOnly } from "./shared/inputs.js";

export const eventConservation: Solver<EventModel> = {
  method: "conservation of customers and work",
  solve(model) {
    const { arrivals, server, queue } = model;
    const refuses = usesAny(model, "capacity", "join", "workLimit");
    const loses = (refuses && queue.retry?.probability !== 1) || server.collisions;
    const steady = gapOf(model) !== undefined || arrivals.process === "modulated" || arrivals.process === "periodic";
    const rate = steady ? arrivalRate(model) : 0;
    const allServed = rate > 0 && !loses && !usesAny(model, "patience", "observe");
    const service = serviceOf(model);
    const busy = allServed && !server.batch && service ? rate * service.mean : undefined;
    const gap = gapOf(model);
    const size = groupOf(model).factorial[0];
    const unhindered =
      service &&
      gap &&
      usesOnly(model, "servers", "unlimited") &&
      (server.count === Infinity || server.count * gap.work.min >= service.work.max / service.speed)
        ? service
        : undefined;
    const zero = (): Law => constantLaw(0);
    return solutionOf(model, 1, {
      laws: {
        interarrival:
          gap &&
          (() =>
            mixtureLaw([
              [1 / size, gap.law()],
              [1 - 1 / size, zero()],
            ])),
        orbit: !(refuses && queue.retry) && zero,
        wait: unhindered && zero,
        queue: unhindered && zero,
        delay: unhindered && (() => unhindered.law()),
      },
      means: {
        interarrival: rate > 0 && (() => 1 / rate),
        interdeparture: allServed && (() => 1 / rate),
        serving: busy !== undefined && queue.discipline !== "sharing" && (() => busy),
        system: busy !== undefined && unhindered && (() => busy),
      },
      scalars: {
        loss: !loses && (() => 0),
        abandonment: !queue.patience && (() => 0),
        blocking: !refuses && (() => 0),
        attempts: !(refuses && queue.retry) && (() => 1),
        throughput: allServed && (() => rate),
        utilisation: busy !== undefined && (() => busy / server.count),
      },
    });
  },
};
