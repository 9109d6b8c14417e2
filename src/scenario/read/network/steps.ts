/** Reads the steps of paths and calls. */

import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { Fault, gather } from "../../error.js";
import { LIMITS } from "../../limits.js";
import type { ParallelStep, Step, Steps, Timing, ToStep } from "../../model/model.js";
import { COUNT, integersFrom, PROBABILITY } from "../../range.js";
import { PARALLEL_STEP, TO_STEP } from "../../schema/network.js";
import { isMapping } from "../../text/plain.js";
import { toDigits } from "../../to-digits.js";
import { checkedAt, type DistributionCheck, readDistribution, readTiming } from "../distribution.js";
import type { Entry, Fields } from "../entry.js";
import { averageOf, type Changing, changing, readSeries, withScheduled } from "../schedule/changing.js";
import { samplePoints } from "../station.js";
import { type RouteReader, STEP_KEYS } from "./routes.js";

const FORMS = { to: TO_STEP, parallel: PARALLEL_STEP };

const WHOLE_TIMES: DistributionCheck = (spec) => {
  if (!distribution(spec).integerValued)
    throw new Fault(
      "must take whole numbers only",
      "For a mean such as 2.5, write { dist: poisson, mean: 2.5 } or a pmf.",
    );
};

const SOME_TIME: DistributionCheck = (spec) => {
  if (distribution(spec).max === 0)
    throw new Fault("is 0, so every attempt would time out at once", "Raise it, or write unlimited for no timeout.");
};

export class StepReader {
  private readonly routes: RouteReader;
  /** The branches of all `parallel` steps so far. */
  private branches = 0;

  constructor(routes: RouteReader) {
    this.routes = routes;
  }

  /** Nested lists become one. `depth` is the number of steps around these. */
  steps(entry: Entry, depth = 0): Steps {
    const { value } = entry;
    if (Array.isArray(value)) return entry.list((item) => this.steps(item, depth)).flat();
    const keys = isMapping(value) ? entry.keys().filter((key) => STEP_KEYS.includes(key)) : [];
    if (keys.length === 0) return [{ type: "route", route: this.routes.route(entry) }];
    if (depth >= LIMITS.steps)
      entry.fail(`the steps are nested more than ${LIMITS.steps} deep`, "List them in order instead.");
    if (keys.includes("to")) return [this.to(entry.fields(TO_STEP, FORMS), depth + 1)];
    const misplaced = keys.find((key) => !Object.hasOwn(PARALLEL_STEP.shape, key));
    if (keys.includes("parallel") && !misplaced) return [this.parallel(entry.fields(PARALLEL_STEP), depth + 1)];
    const key = misplaced ?? keys[0];
    if (key === "need") entry.fail("need belongs with parallel", "Write { parallel: [a, b], need: 1 }.");
    const inner = keys.includes("parallel")
      ? "{ parallel: ... }"
      : entry.child("among").present
        ? "{ among: ... }"
        : "STATION";
    return entry.fail(`${key} belongs with to`, `Write { to: ${inner}, ${key}: ... }.`);
  }

  private to(fields: Fields<typeof TO_STEP>, depth: number): ToStep {
    const { retries, backoff, cancel, probability, ...rest } = gather({
      steps: () => this.steps(fields.to, depth),
      probability: () => fields.probability.as("ratio").optional(readProbability),
      times: () => fields.times.optional(readTimes),
      timeout: () => fields.timeout.as("time").limit((time) => readDistribution(time, SOME_TIME)),
      retries: () =>
        unless(
          0,
          fields.retries.optional((count) => count.number(integersFrom(0, LIMITS.count))),
        ),
      backoff: () => fields.backoff.as("time").optional((time) => readTiming(time, ["attempt"])),
      cancel: () => fields.cancel.optional((flag) => flag.flag()),
    });
    const step = { ...rest, ...withScheduled({ probability }) };
    if (!retries) fields.backoff.markInert("there are no retries.");
    if (cancel && !step.timeout) fields.cancel.markInert("there is no timeout.");
    const rounds = mostRounds([{ type: "to", ...step }]);
    if (rounds > LIMITS.count)
      fields.times.fail(
        `repeats a step ${toDigits(rounds, 3)} times on average, and the limit is ${LIMITS.count}`,
        "Lower it, or the times inside it.",
      );
    if (backoff) checkBackoff(fields.backoff, backoff, retries ?? 1);
    return {
      type: "to",
      ...step,
      ...(retries && { retries, ...(backoff && { backoff }) }),
      ...(cancel && step.timeout && { cancel }),
    };
  }

  private parallel(fields: Fields<typeof PARALLEL_STEP>, depth: number): ParallelStep {
    const {
      branches,
      need = branches.length,
      cancel,
    } = gather({
      branches: () => this.branchesOf(fields.parallel, depth),
      need: () => fields.need.optional((count) => count.number(COUNT)),
      cancel: () => fields.cancel.optional((flag) => flag.flag()),
    });
    if (need > branches.length) {
      const only = branches.length === 1 ? "is only 1 branch" : `are only ${branches.length} branches`;
      fields.need.fail(`is ${need}, but there ${only}`, "Lower it, or leave it out to wait for all.");
    }
    return { type: "parallel", branches, need, ...(cancel && { cancel }) };
  }

  private branchesOf(entry: Entry, depth: number): Steps[] {
    if (Array.isArray(entry.value)) return entry.list((branch) => this.steps(branch, depth));
    if (isMapping(entry.value)) entry.fail("must be a list of branches or a station", "Write parallel: [a, b].");
    const station = this.routes.station(entry);
    const count = this.routes.replicas[station];
    this.branches += count;
    if (this.branches > LIMITS.replicas)
      entry.fail(`the parallel steps have more than ${LIMITS.replicas} branches in all`, "Use fewer replicas.");
    return Array.from({ length: count }, (_, replica) => [
      { type: "route", route: { type: "station", station, ...(count > 1 && { replica }) } },
    ]);
  }
}

function readProbability(entry: Entry): Changing<number> | undefined {
  const series = readSeries(entry, () => entry.number(PROBABILITY));
  return series.every((one) => one === 1) ? undefined : changing(series, () => averageOf(entry, series));
}

function unless(usual: number, value?: number): number | undefined {
  return value === usual ? undefined : value;
}

function readTimes(entry: Entry): DistributionSpec | undefined {
  const times = readDistribution(entry, WHOLE_TIMES);
  const { min, max } = distribution(times);
  return min === 1 && max === 1 ? undefined : times;
}

/** The mean number of times that the most repeated of `steps`, or of those inside them, is taken. */
function mostRounds(steps: Steps): number {
  const roundsOf = (step: Step): number => {
    if (step.type !== "to")
      return step.type === "route" ? 1 : step.branches.reduce((most, branch) => Math.max(most, mostRounds(branch)), 1);
    return (step.probability ?? 1) * (step.times ? distribution(step.times).mean : 1) * mostRounds(step.steps);
  };
  return steps.reduce((most, step) => Math.max(most, roundsOf(step)), 1);
}

function checkBackoff(entry: Entry, backoff: Timing, retries: number): void {
  if (backoff.dist !== "varying") return;
  for (const earlier of samplePoints(retries - 1)) checkedAt(entry, backoff, { attempt: earlier + 1 });
}
