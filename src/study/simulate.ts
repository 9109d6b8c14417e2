/** The study of one scenario: simulate it, solve it, and test the one against the other. */
import type { Answers } from "../analytic/solver.js";
import { NOT_SIMULATED, STILL_SOLVING } from "../reasons.js";
import type { Progress, Result } from "../result.js";
import type { Model } from "../scenario/model/model.js";
import { scheduleOf } from "../scenario/model/schedule.js";
import { horizon as horizonOf } from "../simulation/index.js";
import { type PairedOptions, PairedReplicator } from "./baseline/paired-replicator.js";
import type { Check } from "./checks/check.js";
import { checksOf } from "./checks/index.js";
import { type Hypothesis, screenHypotheses, testHypotheses } from "./confirmation.js";
import { withOwnSignal } from "./dispatch.js";
import { requireNoGrowth } from "./growth.js";
import { modeBeforePilots, secondMode } from "./modes.js";
import { plannedRun } from "./plan.js";
import { splittingFor } from "./rare/splitting.js";
import type { JudgedRun } from "./reliability.js";
import { Replicator } from "./replicator.js";
import { ResultBuilder, type SimulatedSide } from "./result/builder.js";
import { Run } from "./run.js";
import { lengthOfPass } from "./schedule/passes.js";
import { requireStable } from "./solve.js";
import { tailsOf } from "./tails/network.js";
import { Solving } from "./unfinished/solving.js";
import { stopped, whyUnfinished } from "./unfinished/stopping.js";
import { throttled } from "./unfinished/throttled.js";

/**
 * A false `disagrees` needs the screening test to fail too, which happens in 1 run of 100. So this many points of a
 * sweep together stay within the rate of false alarms that is promised for one run.
 */
const POINTS_PER_RUN = 100;

/** Simulates, solves and compares. */
export async function simulateStudy(model: Model, options: PairedOptions): Promise<Result> {
  return (await simulateAndTest(model, [], options)).result;
}

/** Like `simulateStudy`, but also tests the caller's `hypotheses`, and gives those that it rejects. */
export function simulateAndTest(
  model: Model,
  hypotheses: readonly Hypothesis[],
  outer: PairedOptions,
): Promise<{ result: Result; rejected: Hypothesis[] }> {
  /** The figures of one side. Every report of progress carries them once they are ready. */
  let interim: { result: Result } | undefined;
  let latest: Progress = { stage: "solving", done: 0, total: 1 };
  let renewEstimates: (() => void) | undefined;
  const onProgress = (progress: Progress): void => {
    latest = progress;
    renewEstimates?.();
    outer.onProgress?.({ ...progress, ...interim });
  };
  return withOwnSignal({ ...outer, onProgress }, async (options) => {
    const stability = requireStable(model);
    const horizon = horizonOf(model);
    const { checks, inputs } = horizon.type === "steady" ? checksOf(model) : { checks: [], inputs: [] };
    const parts = [model, [...model.measures, ...inputs, ...checks], tailsOf(model), options] as const;
    const paired = outer.pairing && new PairedReplicator(outer.pairing, horizon, ...parts);
    const replicator = paired ?? new Replicator(...parts);
    const splitting = splittingFor(model, options);
    const spent = (): Pick<SimulatedSide, "customers" | "effort"> => ({
      customers: replicator.customers + (splitting?.customers ?? 0),
      effort: replicator.effort,
    });
    const solving = new Solving(model, options);
    /** Set once the run has had every test of its reliability. It counts as `stopped` until any splitting has ended. */
    let ended: JudgedRun | undefined;
    const checksWith = (judged?: JudgedRun): Check[] => [...checks, ...(judged?.run.checks() ?? [])];
    /** The result without a confirmation run, so that no estimate contradicts anything. */
    const soFar = (judged: JudgedRun | undefined, unsolved: string, unsimulated = unsolved): Result => {
      const builder = new ResultBuilder(model, stability, solving.soFar(unsolved), checksWith(judged));
      if (!judged) return builder.result(unsimulated);
      return builder.result({ ...judged, ...screenHypotheses(builder.hypotheses, judged.run), ...spent() });
    };
    const unfinished = (): JudgedRun | undefined => {
      if (ended) return ended;
      const run = replicator.soFar();
      return run && { model, horizon, run, secondMode: modeBeforePilots(model, horizon), stopped: true };
    };
    const isLive = outer.onProgress && outer.liveEstimates && outer.points === undefined;
    if (isLive)
      renewEstimates = throttled(() => {
        const judged = unfinished();
        if (judged) interim = { result: soFar(judged, STILL_SOLVING, NOT_SIMULATED) };
      });
    const showSide = (progress: Progress, judged?: JudgedRun): void => {
      if (!outer.onProgress) return;
      interim = { result: soFar(isLive ? unfinished() : judged, STILL_SOLVING, NOT_SIMULATED) };
      onProgress(progress);
    };
    const solve = async (): Promise<Answers> => {
      const answers = await solving.run(() => showSide(latest, latest.stage === "solving" ? ended : undefined));
      showSide(latest.stage === "solving" ? { ...latest, done: 1 } : latest);
      return answers;
    };
    try {
      if (horizon.type === "none") {
        return { result: new ResultBuilder(model, stability, await solve(), []).result(horizon.reason), rejected: [] };
      }
      const simulate = async (): Promise<JudgedRun> => {
        const planned = await plannedRun(model, horizon, replicator);
        requireNoGrowth(model, horizon, planned);
        const plain = (await paired?.inStep(planned)) ?? planned;
        if (plain !== planned) requireNoGrowth(model, horizon, plain);
        const mode = await secondMode(model, horizon, plain, replicator);
        ended = { model, horizon, run: plain, secondMode: mode, stopped: true };
        const run = splitting ? plain.withRare(await splitting.estimate(plain.size)) : plain;
        ended = { model, horizon, run, secondMode: mode };
        if (!solving.answers) showSide({ stage: "solving", done: 0, total: 1 }, ended);
        return ended;
      };
      const [solved, judged] = await Promise.all([solve(), simulate()]);
      outer.pairing?.onRun(judged.run);
      const allChecks = checksWith(judged);
      const builder = new ResultBuilder(model, stability, solved, allChecks);
      const all = [...builder.hypotheses, ...hypotheses];
      const tables = 1 + (scheduleOf(model)?.labels.length ?? 0);
      const tests =
        (tables * model.measures.length + allChecks.length) * Math.ceil((options.points ?? 1) / POINTS_PER_RUN);
      const tested = await testHypotheses(all, judged, replicator, tests, splitting);
      return {
        result: builder.result({ ...judged, ...tested, ...spent() }),
        rejected: hypotheses.filter((hypothesis) => tested.outcomes.get(hypothesis)?.decision === "rejected"),
      };
    } catch (error) {
      if (!outer.signal?.aborted) throw error;
      const judged = unfinished();
      if (judged) outer.pairing?.onRun(judged.run);
      const result = soFar(judged, whyUnfinished(outer.signal));
      throw stopped(outer.signal, result, "the figures come from what was finished");
    }
  });
}

/**
 * The measures with these `names` in each of `count` independent runs from an empty system. A run lasts `length`, or one pass of a
 * schedule that does not repeat. A measure that a run did not observe is undefined.
 */
export async function separateRuns(
  whole: Model,
  names: readonly string[],
  count: number,
  length: number,
  options: PairedOptions,
): Promise<Record<string, number | undefined>[]> {
  // The estimates at a station rest on its other means too.
  const measures = whole.measures.filter(({ name, type }) => type === "mean" || names.includes(name));
  const model = { ...whole, measures, distributions: [] };
  const [tails, horizon] = [tailsOf(whole), horizonOf(model)];
  if (count === 0 || (horizon.type !== "steady" && !lengthOfPass(model))) return [];
  const size = { replications: count, length: horizon.type === "steady" ? length : 1, warmup: 0 };
  const effort = "effortPerTime" in horizon ? horizon.effortPerTime * size.length : Infinity;
  const { tallies } = await new Replicator(model, measures, tails, options).run("separate", "simulating", size, effort);
  return tallies.map((own) => {
    const run = new Run(measures, tails, size, [own]);
    return Object.fromEntries(names.map((name) => [name, run.estimator(name)?.value]));
  });
}
