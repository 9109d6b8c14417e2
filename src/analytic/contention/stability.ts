/** The load of a contention channel, and whether it has a steady state. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { Unsolved, WorkLimit } from "../../numerics/work-limit.js";
import { slottedRate } from "../../scenario/model/arrival-rate.js";
import type { ContentionModel } from "../../scenario/model/model.js";
import type { Stability, StabilityRule } from "../solver.js";
import { capacityOf } from "./capacity.js";
import { isStable } from "./drift.js";
import { CHANNEL_PROCESSES, slotPoissonRate } from "./traffic.js";

/** The work limit is a few seconds, since every run waits for the answer. */
const OPERATIONS = 3e9;

export const contentionStability: StabilityRule<ContentionModel> = {
  accepts: [CHANNEL_PROCESSES, ["single", "gated", "free", "static", "dynamic", "frame", "breadthFirst", "givenWork"]],
  judge: channelStability,
};

function channelStability({ arrivals, tree, access }: ContentionModel): Stability {
  if (access.mechanism === "single") return { load: null, stable: true };
  if (!arrivals) return stabilityOfWork(tree.work ?? []);
  const limit = new WorkLimit(OPERATIONS);
  const rate = slottedRate(arrivals);
  let load: number | null = null;
  try {
    const capacity = capacityOf(access, tree.branches);
    load = rate / capacity;
    if (isStable(arrivals, tree, access, limit)) return { load, stable: true };
    const cause =
      slotPoissonRate(arrivals) === undefined
        ? `with these arrivals, collisions come faster than they are resolved; Poisson arrivals could reach ${shown(capacity)}`
        : `the channel's capacity is ${shown(capacity)}`;
    return {
      load,
      stable: false,
      reason: `the load is ${shown(load)}: ${shown(rate)} requests arrive per slot, and ${cause}`,
    };
  } catch (error) {
    if (!(error instanceof Unsolved)) throw error;
    return { load, stable: true, reason: `whether the channel is stable could not be decided: ${error.message}` };
  }
}

/** Entry c of `work` is drawn after c resolution slots; the last is drawn as long as trees are waiting. */
function stabilityOfWork(work: readonly DistributionSpec[]): Stability {
  const s = work.length - 1;
  const laws = work.map(distribution);
  const reached = new Set([0]);
  for (const before of reached) {
    if (laws[before].tail(s - 1) > 0) reached.add(s);
    if (reached.has(s)) break;
    for (let slots = 1; slots < s; slots++) if (laws[before].mass(slots) > 0) reached.add(slots);
  }
  if (!reached.has(s)) return { load: null, stable: true };
  const load = laws[s].mean / s;
  if (load < 1 - 1e-13 || laws[s].max <= s) return { load, stable: true };
  return {
    load,
    stable: false,
    reason: `the load is ${shown(load)}: on a busy channel a tree needs ${shown(laws[s].mean)} resolution slots on average, and ${s} follow each arrival slot`,
  };
}

function shown(value: number): number {
  return Number(value.toPrecision(5));
}
