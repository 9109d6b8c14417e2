import type { SlottedModel } from "../../../scenario/model/model.js";
import type { ReplicateOptions } from "../../kernel.js";
import { Ledger } from "../../ledger.js";
import { waitingLine } from "../../lines/index.js";
import type { Streams } from "../../random/streams.js";
import type { Recorders } from "../../recorders/recorders.js";
import { Window } from "../../window.js";
import { ranksOf, slotArrivals } from "../arrivals/index.js";
import { MarkovLink } from "../availability.js";
import { CYCLE_QUANTITIES } from "../meters/cycles.js";
import { type MeterContext, metersFor } from "../meters/index.js";
import { SelectedDelayMeter } from "../meters/selected.js";
import { SessionDelayMeter } from "../meters/sessions.js";
import { paceOf } from "../pace.js";
import { startRule } from "../rules/index.js";
import { serviceTimes } from "../service-times.js";
import { audienceOf, type Watcher } from "../watcher.js";
import { ClassOrder } from "./class-order.js";
import { ExpressKernel } from "./kernel.js";
import { ArrivalOrder, type ServiceOrder, WatchedOrder } from "./order.js";
import { Schedule } from "./schedule.js";
import { SessionOrder } from "./session-order.js";

/** These need the state of every slot, also of those in which the server is busy. */
const SLOT_BY_SLOT = ["queue", "serving", "activeSessions", "queueingWait", "postponingWait"];

export function suitsExpress({ queue, server }: SlottedModel, recorders: Recorders): boolean {
  if (server.count > 1 || queue.capacity !== undefined || server.batch?.timeout !== undefined) return false;
  // An arrival during a vacation changes the phase.
  if (server.batch && recorders.needs(...CYCLE_QUANTITIES, "asleep")) return false;
  const byPhase = recorders.quantities("system", "wait", "delay").some(({ phase }) => phase !== undefined);
  return !byPhase && !recorders.needs(...SLOT_BY_SLOT);
}

/** The run will not go beyond `lastSlot`. */
export function assembleExpress(
  model: SlottedModel,
  streams: Streams,
  recorders: Recorders,
  options: ReplicateOptions,
  lastSlot: number,
): ExpressKernel {
  const { activation, availability, time } = model.server;
  const window = new Window();
  const ledger = new Ledger();
  const arrivals = slotArrivals(model.arrivals, streams);
  const { anonymous, personal } = metersFor({ model, arrivals, recorders, window });
  const schedule = new Schedule({
    ledger,
    rule: startRule(model, undefined, streams, arrivals),
    times: serviceTimes(time, streams),
    pace: paceOf(availability && new MarkovLink(availability, streams), 1),
    watcher: activation || anonymous.length > 0 ? audienceOf(anonymous) : undefined,
  });
  if (activation) schedule.power = "off";
  const order = serviceOrder({ model, arrivals, recorders, window }, personal, streams, options, lastSlot);
  const watchers = [...anonymous, ...personal];
  return new ExpressKernel({ arrivals, ledger, schedule, order, recorders, window, watchers });
}

function serviceOrder(
  { model, arrivals, recorders, window }: MeterContext,
  personal: readonly Watcher[],
  streams: Streams,
  options: ReplicateOptions,
  lastSlot: number,
): ServiceOrder {
  const isFifo = model.queue.discipline === "fifo";
  if (isFifo && personal.length === 0) return new ArrivalOrder();
  const [only] = personal;
  if (isFifo && personal.length === 1 && only instanceof SessionDelayMeter) return new SessionOrder(only);
  const line = waitingLine(model, streams, options.line);
  const ranks = ranksOf(arrivals, model.classes, streams);
  const classes = model.classes?.names.length ?? 1;
  if (personal.every((meter) => meter instanceof SelectedDelayMeter) && ClassOrder.fits(classes, lastSlot)) {
    return new ClassOrder(line, ranks, classes, recorders, window);
  }
  return new WatchedOrder(isFifo ? undefined : line, ranks, audienceOf(personal));
}
