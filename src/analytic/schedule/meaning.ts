/** The intervals in which the model alone shows that a measure has no meaning. */
import type { Measure, Quantity, Scalar } from "../../scenario/measures/measure.js";
import { streamOf, streamsOf } from "../../scenario/model/classes.js";
import { subjectOf } from "../../scenario/model/network.js";
import { valueIn } from "../../scenario/model/schedule.js";
import type { Answer } from "../solver.js";
import type { ScheduledModel } from "./scheduled.js";

const NO_ARRIVALS: Answer = { approximations: [], reason: "nobody arrives", meaningless: true };
const NO_SERVERS: Answer = { approximations: [], reason: "there are no servers", meaningless: true };
const NONE_SERVED: Answer = { approximations: [], reason: "nobody who arrives is ever served", meaningless: true };

const OF_SERVED = ["wait", "delay", "totalDelay", "slowdown", "preemptions"];
const OF_CUSTOMERS = [
  ...OF_SERVED,
  ...["found", "workFound", "loss", "abandonment", "answeredWithin", "blocking", "attempts", "failure"],
];

/** For each interval, the answer that says why `measure` has no meaning there, or nothing. */
export function withoutMeaning(model: ScheduledModel, measure: Measure): (interval: number) => Answer | undefined {
  const { name, station, class: classIndex } = subjectOf(measure) as Quantity | Scalar;
  const server = model.kind === "event" ? model.server : model.stations[station ?? -1]?.server;
  const counts = server?.scheduled?.count;
  if (name === "utilisation" || name === "blocked")
    return (interval) => (counts?.[interval] === 0 ? NO_SERVERS : undefined);
  if (!OF_CUSTOMERS.includes(name)) return () => undefined;

  const closesForGood = counts && !model.schedule.repeat && OF_SERVED.includes(name);
  const lastOpen = closesForGood ? counts.map((count) => count > 0).lastIndexOf(true) : Infinity;
  // In a network, a customer may reach a station, or change its class, long after it arrived.
  const own = model.kind === "event" && classIndex !== undefined ? streamOf(model, classIndex) : undefined;
  const streams = own ? [own] : streamsOf(model);
  const nobodyArrives = (interval: number): boolean =>
    station === undefined &&
    streams.every(({ arrivals }) => arrivals.process === "poisson" && valueIn(arrivals, "rate", interval) === 0);
  return (interval) => (nobodyArrives(interval) ? NO_ARRIVALS : interval > lastOpen ? NONE_SERVED : undefined);
}
