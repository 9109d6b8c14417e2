/** Multilevel splitting of the slotted and the event kernel. `docs/how-to/rare-events.md` describes the method. */

import { distribution } from "../../distributions/index.js";
import { common } from "../../scenario/model/classes.js";
import { largestBatch } from "../../scenario/model/servers.js";
import { specAt } from "../../scenario/model/varying.js";
import { baseSpeed, ticksPerUnit } from "../event/timebase.js";
import { Streams } from "../random/streams.js";
import { EventTrajectory } from "./event-trajectory.js";
import { runPilot } from "./pilot.js";
import { SlottedTrajectory } from "./slotted-trajectory.js";
import { Splitter } from "./splitter.js";
import type { Pilot, SplitReplication, SplitTallies, SplittingPlan } from "./tallies.js";
import type { SplittableModel, SplittingTarget } from "./target.js";
import type { Trajectory } from "./trajectory.js";

export function splittingPilot(model: SplittableModel, target: SplittingTarget, replication: SplitReplication): Pilot {
  let index = 0;
  const trajectoryWith = (timePerCustomer: number): Trajectory =>
    warmTrajectory(model, target, { ...replication, index: index++ }, timePerCustomer);
  return runPilot(trajectoryWith, leastTimePerCustomer(model), replication.effort);
}

export function split(
  model: SplittableModel,
  target: SplittingTarget,
  plan: SplittingPlan,
  replication: SplitReplication,
): SplitTallies {
  const trajectory = warmTrajectory(model, target, replication, plan.timePerCustomer);
  const warming = trajectory.customers;
  const tallies = new Splitter(trajectory).run(plan.thresholds, replication.effort);
  return { ...tallies, customers: tallies.customers + warming };
}

function warmTrajectory(
  model: SplittableModel,
  target: SplittingTarget,
  replication: SplitReplication,
  timePerCustomer: number,
): Trajectory {
  const streams = new Streams(replication);
  const plan = { target, timePerCustomer, warmup: replication.warmup };
  return model.kind === "slotted"
    ? new SlottedTrajectory(model, streams, plan)
    : new EventTrajectory(model, streams, plan);
}

/** The time between departures while all servers are busy. */
function leastTimePerCustomer(model: SplittableModel): number {
  const n = largestBatch(model);
  const scale = model.kind === "event" ? ticksPerUnit(model) / baseSpeed(model) : 1;
  return (scale * distribution(specAt(common(model.server.time), { n })).mean) / (n * model.server.count);
}
