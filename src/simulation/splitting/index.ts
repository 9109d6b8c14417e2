/** Multilevel splitting of the slotted and the event kernel. `docs/how-to/rare-events.md` describes the method. */
import { distribution } from "../../distributions/index.js";
import { specAt } from "../../scenario/model/varying.js";
import { baseSpeed, ticksPerUnit } from "../event/timebase.js";
import { Streams } from "../random/streams.js";
import { EventPath } from "./event-path.js";
import type { Path } from "./path.js";
import { runPilot } from "./pilot.js";
import { fullBatch } from "./remainder.js";
import { SlottedPath } from "./slotted-path.js";
import { Splitter } from "./splitter.js";
import type { Pilot, SplitReplication, SplitTallies, SplittingPlan } from "./tallies.js";
import type { Queue, Target } from "./target.js";

export function splittingPilot(model: Queue, target: Target, replication: SplitReplication): Pilot {
  let index = 0;
  const pathAt = (pace: number): Path => warmPath(model, target, { ...replication, index: index++ }, pace);
  return runPilot(pathAt, leastPace(model), replication.effort);
}

export function split(model: Queue, target: Target, guide: SplittingPlan, replication: SplitReplication): SplitTallies {
  const path = warmPath(model, target, replication, guide.pace);
  const warming = path.customers;
  const tallies = new Splitter(path).run(guide.thresholds, replication.effort);
  return { ...tallies, customers: tallies.customers + warming };
}

function warmPath(model: Queue, target: Target, replication: SplitReplication, pace: number): Path {
  const streams = new Streams(replication);
  const plan = { target, pace, warmup: replication.warmup };
  return model.kind === "slotted" ? new SlottedPath(model, streams, plan) : new EventPath(model, streams, plan);
}

/** The time between departures while all servers are busy. */
function leastPace(model: Queue): number {
  const n = fullBatch(model);
  const scale = model.kind === "event" ? ticksPerUnit(model) / baseSpeed(model) : 1;
  return (scale * distribution(specAt(model.server.time, { n })).mean) / (n * model.server.count);
}
