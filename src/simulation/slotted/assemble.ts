import type { SlottedModel } from "../../scenario/model/model.js";
import { NumberedTickets, TimeStamps } from "../collections/customer-ids.js";
import type { ReplicateOptions } from "../kernel.js";
import { waitingLine } from "../lines/index.js";
import type { Streams } from "../random/streams.js";
import type { Recorders } from "../recorders/recorders.js";
import { Window } from "../window.js";
import { ranksOf, slotArrivals } from "./arrivals/index.js";
import type { Ranks, SlotSource } from "./arrivals/source.js";
import { type Link, MarkovLink } from "./availability.js";
import { SlotKernel } from "./kernel.js";
import { metersFor } from "./meters/index.js";
import { UsualMeter } from "./meters/usual.js";
import { paceOf } from "./pace.js";
import { startRule } from "./rules/index.js";
import { Timeout } from "./rules/timeout.js";
import { ServerPool, SingleServer } from "./servers.js";
import { type ServiceTimes, serviceTimes } from "./service-times.js";
import { Station } from "./station.js";
import { audienceOf, type Watcher } from "./watcher.js";

/** Parts to use in place of those that the model describes, such as measured arrivals and their service times. */
export interface Substitutes extends ReplicateOptions {
  readonly arrivals?: SlotSource;
  readonly ranks?: Ranks;
  readonly times?: ServiceTimes;
  readonly link?: Link;
  /** Beside the meters. With any of these, customers get numbered tickets. */
  readonly watchers?: readonly Watcher[];
}

/** The kernel of one replication, made of the parts that the model's features and measures call for. */
export function assemble(model: SlottedModel, streams: Streams, recorders: Recorders, given: Substitutes): SlotKernel {
  const { queue, server } = model;
  const window = new Window();
  const arrivals = given.arrivals ?? slotArrivals(model.arrivals, streams);
  const link = given.link ?? (server.availability && new MarkovLink(server.availability, streams));
  const timeout = server.batch?.timeout === undefined ? undefined : new Timeout(server.batch.timeout);

  const meters = metersFor({ model, arrivals, recorders, window });
  const personal = [...meters.personal, ...(timeout ? [timeout] : []), ...(given.watchers ?? [])];
  const watchers = [new UsualMeter(server.count, recorders, window), ...meters.anonymous, ...personal];
  const audience = audienceOf(watchers);

  const station = new Station({
    capacity: queue.capacity ?? Infinity,
    tickets: personal.length > 0 ? new NumberedTickets() : new TimeStamps(),
    line: waitingLine(model, streams, given.line),
    servers: server.count === 1 ? new SingleServer() : new ServerPool(server.count),
    times: given.times ?? serviceTimes(server.time, streams),
    pace: paceOf(link, server.count),
    watcher: audience,
  });
  if (server.activation) station.power = "off";
  const ranks = given.ranks ?? ranksOf(arrivals, model.classes, streams);
  const rule = startRule(model, timeout, streams, arrivals);
  return new SlotKernel({ arrivals, ranks, station, rule, window, audience, watchers });
}
