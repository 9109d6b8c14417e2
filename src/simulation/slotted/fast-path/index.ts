import { classCount, common } from "../../../scenario/model/classes.js";
import { type Accepting, accepts } from "../../../scenario/model/features.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { slotBacklogControls } from "../../controls/slot-backlog.js";
import { slottedControls } from "../../controls/slotted.js";
import { queueFor } from "../../disciplines/index.js";
import { CustomerEpochs } from "../../fast-path/epochs.js";
import type { Streams } from "../../random/streams.js";
import type { Recorders } from "../../recorders/recorders.js";
import type { ReplicateOptions } from "../../simulator.js";
import { MeasurementWindow } from "../../window.js";
import { classSequenceOf, slotArrivals } from "../arrivals/index.js";
import { MarkovAvailability } from "../availability.js";
import { CYCLE_QUANTITIES } from "../meters/cycles.js";
import { countsClasses, type MeterContext, slottedMeters } from "../meters/index.js";
import { SelectedDelayMeter } from "../meters/selected.js";
import { SessionDelayMeter } from "../meters/sessions.js";
import { combineObservers, type SlottedObserver } from "../observer.js";
import { startRule } from "../rules/index.js";
import { progressOf } from "../service-progress.js";
import { serviceTimes } from "../service-times.js";
import { ClassOrder } from "./class-order.js";
import { SlottedFastKernel } from "./kernel.js";
import { LindleyScheduler } from "./lindley.js";
import { FifoOrder, ObservedOrder, type ServiceOrder } from "./order.js";
import { SessionOrder } from "./session-order.js";

/** One server with unlimited capacity. */
const FAST_PATH: Accepting = {
  accepts: [
    ["fifo", "lifo", "random", "priority", "reservation", "custom"],
    ["independent", "per-class", "joint", "modulated", "on-off", "dbmap", "renewal", "sessions", "classes"],
    ["availability"],
    ["batch", "startProbability", "timeByBatchSize"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
};

/** These measures need the state in every slot, including those in which the server is busy. */
const SLOT_BY_SLOT = ["queue", "serving", "activeSessions", "queueingWait", "postponingWait"];

/** Whether the fast path can fill all the recorders that the measures need. */
function canRecord({ server }: SlottedModel, recorders: Recorders): boolean {
  // An arrival during a vacation changes the phase.
  if (server.batch && recorders.needs(...CYCLE_QUANTITIES, "asleep")) return false;
  if (recorders.quantities("wait", "delay", ...CYCLE_QUANTITIES).some(({ trigger }) => trigger)) return false;
  const byPhase = recorders.quantities("system", "wait", "delay").some(({ phase }) => phase !== undefined);
  return !byPhase && !countsClasses(recorders) && !recorders.needs(...SLOT_BY_SLOT);
}

/** Undefined unless the fast path handles the model and its measures. The run must not go beyond `lastSlot`. */
export function slottedFastKernel(
  model: SlottedModel,
  streams: Streams,
  recorders: Recorders,
  options: ReplicateOptions,
  lastSlot: number,
): SlottedFastKernel | undefined {
  if (!accepts(FAST_PATH, model) || !canRecord(model, recorders)) return undefined;
  const { activation, availability, time } = model.server;
  const window = new MeasurementWindow();
  const epochs = new CustomerEpochs();
  const arrivals = slotArrivals(model.arrivals, streams);
  const rule = startRule(model, undefined, streams, arrivals);
  const context = { model, arrivals, recorders, window, rule };
  const { aggregate, perCustomer } = slottedMeters(context);
  const backlog = slotBacklogControls(model, recorders.controls);
  const controls = backlog ? {} : slottedControls(model, recorders.controls);
  const scheduler = new LindleyScheduler({
    epochs,
    control: controls.arrivals,
    backlog,
    rule,
    times: serviceTimes(common(time), streams, "service", controls.service),
    progress: progressOf(availability && new MarkovAvailability(availability, streams), 1),
    observer: activation || aggregate.length > 0 ? combineObservers(aggregate) : undefined,
  });
  if (activation) scheduler.mode = "off";
  const order = serviceOrder(context, perCustomer, streams, options, lastSlot);
  const observers = [...aggregate, ...perCustomer];
  return new SlottedFastKernel({ arrivals, epochs, scheduler, order, recorders, window, observers });
}

function serviceOrder(
  { model, arrivals, recorders, window }: MeterContext,
  perCustomer: readonly SlottedObserver[],
  streams: Streams,
  options: ReplicateOptions,
  lastSlot: number,
): ServiceOrder {
  const isFifo = model.queue.discipline === "fifo";
  if (isFifo && perCustomer.length === 0) return new FifoOrder();
  const [only] = perCustomer;
  if (isFifo && perCustomer.length === 1 && only instanceof SessionDelayMeter) return new SessionOrder(only);
  const queue = queueFor(model, streams, options.customQueue);
  const classSequence = classSequenceOf(arrivals, model.classes, streams);
  const classes = classCount(model);
  if (perCustomer.every((meter) => meter instanceof SelectedDelayMeter) && ClassOrder.fits(classes, lastSlot)) {
    return new ClassOrder(queue, classSequence, classes, recorders, window);
  }
  return new ObservedOrder(isFifo ? undefined : queue, classSequence, combineObservers(perCustomer));
}
