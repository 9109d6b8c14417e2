import type { Model } from "../scenario/model/model.js";
import { traceOf } from "../scenario/model/trace.js";
import { chain } from "./chain/index.js";
import { contention } from "./contention/index.js";
import { event } from "./event/index.js";
import type { ReplicateOptions, Simulator, StepTable } from "./kernel.js";
import { replay } from "./replay/index.js";
import { slotted } from "./slotted/index.js";
import type { Horizon, Replication, Tallies } from "./tallies.js";

export type { LineContext, LineFactory, WaitingLine } from "./disciplines/waiting-line.js";
export type { ReplicateOptions, StepTable } from "./kernel.js";

const SIMULATORS: { readonly [Kind in Model["kind"]]: Simulator<Extract<Model, { kind: Kind }>> } = {
  slotted,
  contention,
  event,
  chain,
};

export function horizon(model: Model): Horizon {
  return simulatorOf(model).horizon(model);
}

export function replicate(model: Model, replication: Replication, options: ReplicateOptions = {}): Tallies {
  return simulatorOf(model).replicate(model, replication, options);
}

/** The first `count` slots or events of one path, a row each. */
export function steps(model: Model, seed: number, count: number, options: ReplicateOptions = {}): StepTable {
  return simulatorOf(model).steps(model, seed, count, options);
}

function simulatorOf(model: Model): Simulator<Model> {
  return traceOf(model) ? replay : SIMULATORS[model.kind];
}
