/** Replays a trace, from its first arrival into an empty system until the last customer has left. */

import { memoised } from "../../scenario/memoised.js";
import type { ContentionModel, EventModel, SlottedModel, TraceArrivals } from "../../scenario/model/model.js";
import { traceOf } from "../../scenario/model/trace.js";
import { assembleContentionKernel } from "../contention/assemble.js";
import { contentionLog } from "../contention/log.js";
import { channelSteps } from "../contention/steps.js";
import { assembleEventKernel } from "../event/assemble.js";
import { STATION_FEATURES } from "../event/assemble-station.js";
import { type KernelContext, ReplicationContext, unmeasuredContext } from "../event/context.js";
import { eventLog } from "../event/log.js";
import { budgetedStepperOf } from "../event/stepper.js";
import { eventSteps } from "../event/steps.js";
import type { Kernel } from "../kernel.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { SCHEDULE_FEATURES } from "../schedule/features.js";
import type { ReplicateOptions, Simulator } from "../simulator.js";
import type { SlotSource } from "../slotted/arrivals/source.js";
import { slotOf } from "../slotted/arrivals/trace.js";
import { assembleSlotKernel } from "../slotted/assemble.js";
import { slottedLog } from "../slotted/log.js";
import { slottedSteps } from "../slotted/steps.js";
import { shownPath } from "../step-table.js";
import { replayIsRandom } from "./randomness.js";
import { slottedParts } from "./slotted.js";

type TracedModel = SlottedModel | ContentionModel | EventModel;

const traceIn = (model: TracedModel): TraceArrivals => traceOf(model) as TraceArrivals;
const isRandom = memoised((model: TracedModel) => model.kind === "contention" || replayIsRandom(model, traceIn(model)));

/** What the three kinds of replay share. They differ in the features that they accept. */
const replay: Omit<Simulator<TracedModel>, "accepts"> = {
  horizon: (model) => ({ type: "replay", random: isRandom(model) }),
  replicate(model, replication, options) {
    const recorders = new Recorders(model, { exactQuantiles: !isRandom(model) });
    const { customers, effort } = play(model, new Streams(replication), recorders, options);
    return { ...recorders.tallies(), customers, effort, unfinished: 0, trend: new Float64Array(0) };
  },
  steps(model, seed, count, options) {
    const trace = traceIn(model);
    const streams = new Streams(shownPath(seed));
    const nothing = new Recorders();
    if (model.kind === "contention")
      return channelSteps(assembleContentionKernel(model, streams, nothing), count, true);
    if (model.kind === "event") return eventSteps(unmeasuredContext(model, seed), count, options);
    const { columns, rows } = slottedSteps(model, seed, count, { ...options, ...slottedParts(model, trace, streams) });
    return { columns, rows: rows.map((row, index) => row.with(0, String(slotOf(trace, 0) + index))) };
  },
  log(model, seed, count, options) {
    const trace = traceIn(model);
    const streams = new Streams(shownPath(seed));
    if (model.kind === "contention") return contentionLog(model, streams, count, options.onEvent);
    if (model.kind === "slotted")
      return slottedLog(model, streams, count, { ...options, ...slottedParts(model, trace, streams) });
    return eventLog(unmeasuredContext(model, seed), count, options);
  },
};

export const slottedReplay: Simulator<SlottedModel> = {
  ...replay,
  accepts: [
    ["fifo", "lifo", "random", "priority", "reservation", "custom"],
    ["trace", "countedArrivals", "timeByColumn", "classes", "classByColumn"],
    ["capacity", "servers", "availability", "timeByClass"],
    ["batch", "batchTimeout", "startProbability", "timeByBatchSize"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
};

export const eventReplay: Simulator<EventModel> = {
  ...replay,
  accepts: [
    STATION_FEATURES,
    SCHEDULE_FEATURES,
    ["trace", "countedArrivals", "timeByColumn", "patienceByColumn", "classes", "classByColumn"],
  ],
};

export const contentionReplay: Simulator<ContentionModel> = {
  ...replay,
  accepts: [
    ["gated", "free", "static", "dynamic"],
    ["trace", "countedArrivals", "frame", "breadthFirst"],
  ],
};

function play(model: TracedModel, streams: Streams, recorders: Recorders, options: ReplicateOptions): Kernel {
  const trace = traceIn(model);
  if (model.kind === "contention") {
    const kernel = assembleContentionKernel(model, streams, recorders);
    return playSlots(kernel, kernel.source);
  }
  if (model.kind === "slotted") {
    const parts = slottedParts(model, trace, streams);
    const kernel = assembleSlotKernel(model, streams, recorders, { ...options, ...parts });
    playSlots(kernel, parts.arrivals);
    kernel.endReplay();
    return kernel;
  }
  return playEvents(new ReplicationContext(model, streams, recorders), options);
}

/** Plays a trace through a station or a network. */
export function playEvents(context: KernelContext, options: ReplicateOptions): Kernel {
  const kernel = assembleEventKernel(context, options);
  const step = budgetedStepperOf(kernel, context);
  kernel.beginReplay();
  while (step());
  kernel.endReplay();
  return kernel;
}

function playSlots(kernel: Kernel, source: SlotSource): Kernel {
  let now = source.next - 1;
  kernel.advance(now);
  kernel.startMeasuring(now);
  while (!source.exhausted || kernel.present > 0) {
    now = kernel.upcoming;
    if (now === Infinity) throw new Error("the replay cannot go on, though customers are present");
    kernel.advance(now);
  }
  kernel.stopMeasuring(now);
  return kernel;
}
