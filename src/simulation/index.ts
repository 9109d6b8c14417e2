/** The simulator's entry point. It chooses the simulator for a model, and checks that it accepts the model. */

import { unaccepted } from "../scenario/model/features.js";
import type { Model } from "../scenario/model/model.js";
import { scheduleOf } from "../scenario/model/schedule.js";
import { traceOf } from "../scenario/model/trace.js";
import { chain } from "./chain/index.js";
import { contention } from "./contention/index.js";
import { event } from "./event/index.js";
import { network, networkReplay } from "./network/index.js";
import { contentionReplay, eventReplay, slottedReplay } from "./replay/index.js";
import { withArrivalsPlaced } from "./replay/placement.js";
import { scheduledEvent, scheduledNetwork } from "./schedule/index.js";
import type { ReplicateOptions, Simulator } from "./simulator.js";
import { slotted } from "./slotted/index.js";
import { type StepTable, shownPath } from "./step-table.js";
import type { Congestion, Horizon, Replication, Tallies } from "./tallies.js";
import type { Visit } from "./visit-log.js";

export type { LineContext, LineFactory, WaitingLine } from "./disciplines/waiting-line.js";
export type { ReplicateOptions } from "./simulator.js";
export type { StepTable } from "./step-table.js";
export type { Visit } from "./visit-log.js";

type ByKind = { readonly [Kind in Model["kind"]]: Simulator<Extract<Model, { kind: Kind }>> };

const SIMULATORS: ByKind = { slotted, contention, event, network, chain };
/** For models whose arrivals are a trace. */
const REPLAYS: Partial<ByKind> = {
  slotted: slottedReplay,
  contention: contentionReplay,
  event: eventReplay,
  network: networkReplay,
};
const SCHEDULED: Partial<ByKind> = { event: scheduledEvent, network: scheduledNetwork };

export function horizon(model: Model): Horizon {
  return simulatorOf(model).horizon(model);
}

/** A congested state to start from, if the model may have a second mode. */
export function congestion(model: Model): Congestion | undefined {
  return simulatorOf(model).congestion?.(model);
}

export function replicate(model: Model, replication: Replication, options: ReplicateOptions = {}): Tallies {
  return simulatorOf(model).replicate(withArrivalsPlaced(model, replication), replication, options);
}

/** The first `count` slots or events of one path, a row each. */
export function steps(model: Model, seed: number, count: number, options: ReplicateOptions = {}): StepTable {
  return simulatorOf(model).steps(onePath(model, seed), seed, count, options);
}

/** The first `count` visits of one path, each followed to its end. The path goes on as they are read. */
export function log(model: Model, seed: number, count: number, options: ReplicateOptions = {}): Iterable<Visit> {
  return simulatorOf(model).log(onePath(model, seed), seed, count, options);
}

function onePath(model: Model, seed: number): Model {
  return withArrivalsPlaced(model, shownPath(seed));
}

/** Throws if the model has a feature that its simulator does not name, since it would simulate some other system. */
function simulatorOf(model: Model): Simulator<Model> {
  const special = traceOf(model) ? REPLAYS : scheduleOf(model) && SCHEDULED;
  const simulator = special?.[model.kind] ?? SIMULATORS[model.kind];
  const unknown = unaccepted(simulator, model);
  if (unknown.length > 0) throw new Error(`the ${model.kind} simulator does not handle ${unknown.join(", ")}`);
  return simulator;
}
