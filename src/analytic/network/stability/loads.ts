/** The load of each station: that of the event model, plus the time for which its servers wait for their calls. */

import { addUp } from "../../../scenario/add-up.js";
import { classRates } from "../../../scenario/model/arrival-rate.js";
import { hasCustomers, streamsOf } from "../../../scenario/model/classes.js";
import type { EventModel, NetworkModel } from "../../../scenario/model/model.js";
import { eventStability } from "../../event/stability.js";
import { stabilityAt } from "../../shared/load.js";
import type { Stability } from "../../solver.js";
import type { Traffic } from "../traffic/index.js";
import { CallTimes } from "./calls.js";
import { stationQueues } from "./queues.js";

/** With `losing`, as in `CallTimes`, a load counts only the time that is certain. */
export function stationStabilities(
  model: NetworkModel,
  traffic: Pick<Traffic, "rates" | "chains">,
  losing?: ReadonlySet<number>,
): Stability[] {
  const queues = stationQueues(model, traffic);
  const rates = queues.map((queue) => Float64Array.from(classRates(queue)));
  const times = new CallTimes(model, rates, losing);
  return queues.map((queue, station) => {
    const { count, failures, clock } = queue.server;
    if (!rates[station].some((_, index) => hasCustomers(queue, index)))
      return { load: count < Infinity ? 0 : null, stable: true };
    const own = eventStability.judge(queue);
    // A repair, or the wait for a tick, may fall into the time of a call.
    const mayOverlap = losing && (failures?.clock === "calendar" || clock !== undefined);
    if (!model.stations[station].calls || own.load === null || mayOverlap) return own;
    const calling = Array.from(rates[station], (rate, index) => rate && (rate * times.of(station, index)) / count);
    const load = own.load + addUp(calling);
    if (own.stable && limitsItself(queue)) return { ...own, load: Number.isFinite(load) ? load : null };
    const held = stabilityAt(load);
    if (held.stable) return { ...own, load };
    return { ...held, reason: `with the calls that its servers wait for, ${held.reason}` };
  });
}

function limitsItself(model: EventModel): boolean {
  const { capacity, join, workLimit, patience } = model.queue;
  const isClosed = streamsOf(model).some(({ arrivals }) => arrivals.process === "finite");
  return isClosed || [capacity, join, workLimit, patience].some((limit) => limit !== undefined);
}
