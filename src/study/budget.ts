/** Refuses a run that cannot be made short enough to fit its budget. */
import { distribution } from "../distributions/index.js";
import { addUp } from "../scenario/add-up.js";
import { ScenarioError } from "../scenario/error.js";
import { streamsOf } from "../scenario/model/classes.js";
import { hasAny } from "../scenario/model/features.js";
import type { Model } from "../scenario/model/model.js";
import { scheduleOf } from "../scenario/model/schedule.js";
import { toDigits } from "../scenario/to-digits.js";
import type { Scale } from "../simulation/tallies.js";
import { sizeBiasedMean } from "../simulation/timescales.js";
import type { RunSize } from "./run-sample.js";

/** This much effort takes a fraction of a second, so it is never refused. */
const TRIFLING_EFFORT = 1e6;
/** A group of customers cannot be split, so the budget must hold at least this many groups of a typical size. */
const LEAST_GROUPS = 8;

/** Throws a `ScenarioError` if even the `shortest` run that the plan can make would exceed the budget. */
export function requireAffordable(model: Model, scale: Scale, shortest: RunSize): void {
  const { replications, length, warmup } = shortest;
  // With these features, the arrival rate of the empty system says little about the effort.
  const isRateKnown = !hasAny(model, "finite", "rateBySystem", "gapByCustomer");
  const each = isRateKnown
    ? Math.max(scale.effortPerTime * (length + warmup), scale.leastEffort ?? 0)
    : presentAtStart(model);
  const needed = Math.max(replications * each, isRateKnown ? LEAST_GROUPS * typicalGroup(model) : 0);
  const { budget } = model.run;
  if (needed <= Math.max(budget, TRIFLING_EFFORT)) return;
  const fixed = (["replications", "warmup"] as const).filter((key) => model.run[key] !== undefined);
  const passes = scheduleOf(model)
    ? `: ${replications} replications of ${count(each)}, since a pass of the schedule cannot be cut short`
    : "";
  throw new ScenarioError([
    {
      key: "run.budget",
      cause: `is ${count(budget)} ${model.kind === "network" ? "visits" : "customers"}, but the shortest run of this model takes about ${count(needed)}${passes}`,
      remedy: `Raise it, ${fixed.map((key) => `lower run.${key}, `).join("")}or use slotq solve.`,
    },
  ]);
}

/** Finite sources that never rest all send a customer at time 0. */
function presentAtStart(model: Model): number {
  const streams = model.kind === "event" || model.kind === "network" ? streamsOf(model) : [];
  return addUp(
    streams.map(({ arrivals }) =>
      arrivals.process === "finite" && distribution(arrivals.idle).mean === 0 ? arrivals.sources : 0,
    ),
  );
}

/** The mean size of the group in which a customer arrives. */
function typicalGroup(model: Model): number {
  const counted =
    model.kind !== "chain" && model.arrivals?.process === "independent" ? model.arrivals.count : undefined;
  const groups =
    model.kind === "event" || model.kind === "network" ? streamsOf(model).map(({ group }) => group) : [counted];
  return Math.max(1, ...groups.map((group) => (group ? sizeBiasedMean(group) : 1)));
}

function count(value: number): string {
  return toDigits(value, 2).toLocaleString("en");
}
