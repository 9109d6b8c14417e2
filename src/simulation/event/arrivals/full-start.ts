/** Thousands of servers would take much of a run to fill, so their replications begin with the offered load in service. */
import { distribution } from "../../../distributions/index.js";
import { common } from "../../../scenario/model/classes.js";
import { type Accepting, accepts } from "../../../scenario/model/features.js";
import type { ReplicationContext } from "../context.js";
import { baseSpeed } from "../timebase.js";

/** Every one of the first customers is served at once, and no second mode can come of it. */
const STARTS_FULL: Accepting = {
  accepts: [
    ["fifo", "lifo", "random", "priority"],
    ["poisson", "classes", "capacity", "patience", "patienceByClass", "servers", "unlimitedServers"],
  ],
};
/** With fewer in service, filling costs a small part of any run. */
const LEAST_IN_SERVICE = 500;
/** With more, the run may refuse the model for its size, and is left to do so. */
const MOST_IN_SERVICE = 2e6;

/**
 * Puts gaps of 0 and the rest of their work at the head of the random streams, so that any kernel starts so. A scenario
 * that sets its own warm-up starts empty.
 */
export function startFull({ model, streams, tickStreams, ticks }: ReplicationContext): void {
  const { arrivals, server, run } = model;
  if (run.warmup !== undefined || !accepts(STARTS_FULL, model) || arrivals.process !== "poisson") return;
  const time = common(server.time);
  if (time.dist === "varying" || typeof arrivals.rate !== "number") return;
  const mean = distribution(time).mean / baseSpeed(model);
  const count = Math.min(server.count, Math.round(arrivals.rate * mean));
  if (count < LEAST_IN_SERVICE || count > MOST_IN_SERVICE) return;

  // Seen from random points, services laid end to end have the rest that services in progress have in a steady state.
  const services = tickStreams.freshTimes("start", time, baseSpeed(model));
  const random = streams.random("start points");
  let rest = 0;
  const rests = new Float64Array(count).map(() => {
    for (rest -= 2 * random.double() * mean * ticks; rest <= 0; ) rest += services.next();
    return rest;
  });
  tickStreams.times("service", time, baseSpeed(model)).beginWith(rests);
  tickStreams.times("arrivals", { dist: "exponential", mean: 1 / arrivals.rate }).beginWith(new Float64Array(count));
}
