import { isByClass } from "../../scenario/model/classes.js";
import type { SlottedModel, Timing } from "../../scenario/model/model.js";
import { ArrivalTimeIds, RecycledIds } from "../collections/customer-ids.js";
import { slottedControls } from "../controls/slotted.js";
import { queueFor } from "../disciplines/index.js";
import type { Streams } from "../random/streams.js";
import type { Recorders } from "../recorders/recorders.js";
import type { ReplicateOptions } from "../simulator.js";
import { MeasurementWindow } from "../window.js";
import { classSequenceOf, slotArrivals } from "./arrivals/index.js";
import type { ClassSequence, SlotSource } from "./arrivals/source.js";
import { type AvailabilityProcess, MarkovAvailability } from "./availability.js";
import { SlotKernel } from "./kernel.js";
import { SlottedDefaultMeter } from "./meters/default.js";
import { slottedMeters } from "./meters/index.js";
import { combineObservers, type SlottedObserver } from "./observer.js";
import { startRule } from "./rules/index.js";
import { BatchTimeout } from "./rules/timeout.js";
import { MultipleServers, SingleServer } from "./servers.js";
import { progressOf } from "./service-progress.js";
import { type ServiceTimes, serviceTimes, TimesByClass } from "./service-times.js";
import { SlottedStation } from "./station.js";

/** Parts to use in place of those that the model describes, such as measured arrivals and their service times. */
export interface SlottedOverrides extends ReplicateOptions {
  readonly arrivals?: SlotSource;
  readonly classSequence?: ClassSequence;
  /** Makes the service times of all customers, or of one class. `source` names their random stream. */
  readonly timesOf?: (time: Timing, source: string) => ServiceTimes;
  readonly availability?: AvailabilityProcess;
  /** Observers besides the meters. If there are any, customers get distinct ids. */
  readonly observers?: readonly SlottedObserver[];
}

/** The kernel of one replication, made of the parts that the model's features and measures call for. */
export function assembleSlotKernel(
  model: SlottedModel,
  streams: Streams,
  recorders: Recorders,
  overrides: SlottedOverrides,
): SlotKernel {
  const { queue, server } = model;
  const window = new MeasurementWindow();
  const arrivals = overrides.arrivals ?? slotArrivals(model.arrivals, streams);
  const availability =
    overrides.availability ?? (server.availability && new MarkovAvailability(server.availability, streams));
  const timeout = server.batch?.timeout === undefined ? undefined : new BatchTimeout(server.batch.timeout);
  const controls = slottedControls(model, recorders.controls);
  const { timesOf = (time, source) => serviceTimes(time, streams, source, controls.service) } = overrides;
  const times = isByClass(server.time)
    ? new TimesByClass(server.time.byClass.map((time, index) => timesOf(time, `service of class ${index}`)))
    : timesOf(server.time, "service");

  const rule = startRule(model, timeout, streams, arrivals);
  const meters = slottedMeters({ model, arrivals, recorders, window, rule });
  const perCustomer = [...meters.perCustomer, ...(timeout ? [timeout] : []), ...(overrides.observers ?? [])];
  if (times instanceof TimesByClass) perCustomer.push(times);
  const observers = [new SlottedDefaultMeter(server.count, recorders, window), ...meters.aggregate, ...perCustomer];
  const composite = combineObservers(observers);

  const station = new SlottedStation({
    capacity: queue.capacity ?? Infinity,
    ids: perCustomer.length > 0 ? new RecycledIds() : new ArrivalTimeIds(),
    queue: queueFor(model, streams, overrides.customQueue),
    servers: server.count === 1 ? new SingleServer() : new MultipleServers(server.count),
    times,
    progress: progressOf(availability, server.count),
    observer: composite,
  });
  if (server.activation) station.mode = "off";
  const classSequence = overrides.classSequence ?? classSequenceOf(arrivals, model.classes, streams);
  return new SlotKernel({
    arrivals,
    classSequence,
    station,
    rule,
    window,
    composite,
    observers,
    control: controls.arrivals,
  });
}
