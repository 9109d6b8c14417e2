/** The study of one scenario: simulate it, solve it, and test the one against the other. */
import type { Answers } from "../analytic/solver.js";
import type { Result } from "../result.js";
import type { Model } from "../scenario/model/model.js";
import { scheduleOf } from "../scenario/model/schedule.js";
import { horizon as horizonOf } from "../simulation/index.js";
import { noAnswers } from "./analytic-side.js";
import { checksOf } from "./checks/index.js";
import { type Hypothesis, screenHypotheses, testHypotheses } from "./confirmation.js";
import { dispatchSolve, withOwnSignal } from "./dispatch.js";
import { Interrupted } from "./errors.js";
import { requireNoGrowth } from "./growth.js";
import { secondMode } from "./modes.js";
import type { StudyOptions } from "./options.js";
import { plannedRun } from "./plan.js";
import { splittingFor } from "./rare/splitting.js";
import type { JudgedRun } from "./reliability.js";
import { Replicator } from "./replicator.js";
import { ResultBuilder, type SimulatedSide } from "./result-builder.js";
import { INTERRUPTED, requireStable } from "./solve.js";
import { tailsOf } from "./tails/network.js";

/**
 * A false `disagrees` needs the screening test to fail too, which happens in 1 run of 100. So this many points of a
 * sweep together stay within the rate of false alarms that is promised for one run.
 */
const POINTS_PER_RUN = 100;

/** Simulates, solves and compares. */
export async function simulateStudy(model: Model, options: StudyOptions): Promise<Result> {
  return (await simulateAndTest(model, [], options)).result;
}

/** Like `simulateStudy`, but also tests the caller's `hypotheses`, and gives those that it rejects. */
export function simulateAndTest(
  model: Model,
  hypotheses: readonly Hypothesis[],
  outer: StudyOptions,
): Promise<{ result: Result; rejected: Hypothesis[] }> {
  return withOwnSignal(outer, async (options) => {
    const stability = requireStable(model);
    const horizon = horizonOf(model);
    const { checks, inputs } = horizon.type === "steady" ? checksOf(model) : { checks: [], inputs: [] };
    const replicator = new Replicator(model, [...model.measures, ...inputs, ...checks], tailsOf(model), options);
    const splitting = splittingFor(model, options);
    const spent = (): Pick<SimulatedSide, "customers" | "effort"> => ({
      customers: replicator.customers + (splitting?.customers ?? 0),
      effort: replicator.effort,
    });
    let answers: Answers = noAnswers(model.measures, INTERRUPTED);
    const solve = async (): Promise<void> => {
      answers = await dispatchSolve(model, options);
    };
    try {
      if (horizon.type === "none") {
        await solve();
        return { result: new ResultBuilder(model, stability, answers, []).result(horizon.reason), rejected: [] };
      }
      const simulate = async (): Promise<JudgedRun> => {
        const plain = await plannedRun(model, horizon, replicator);
        requireNoGrowth(model, horizon, plain);
        const mode = await secondMode(model, horizon, plain, replicator);
        const run = splitting ? plain.withRare(await splitting.estimate(plain.size)) : plain;
        replicator.latest = run;
        return { model, horizon, run, secondMode: mode };
      };
      const [, judged] = await Promise.all([solve(), simulate()]);
      const builder = new ResultBuilder(model, stability, answers, checks);
      const all = [...builder.hypotheses, ...hypotheses];
      const tables = 1 + (scheduleOf(model)?.labels.length ?? 0);
      const tests =
        (tables * model.measures.length + checks.length) * Math.ceil((options.points ?? 1) / POINTS_PER_RUN);
      const tested = await testHypotheses(all, judged, replicator, tests, splitting);
      return {
        result: builder.result({ ...judged, ...tested, ...spent() }),
        rejected: hypotheses.filter((hypothesis) => tested.outcomes.get(hypothesis)?.decision === "rejected"),
      };
    } catch (error) {
      if (!outer.signal?.aborted) throw error;
      const run = replicator.latest;
      const builder = new ResultBuilder(model, stability, answers, checks);
      const result = run
        ? builder.result({ model, horizon, run, ...screenHypotheses(builder.hypotheses, run), ...spent() })
        : builder.result(INTERRUPTED);
      const warnings = ["Interrupted: the figures come from what was finished.", ...result.warnings];
      throw new Interrupted({ ...result, warnings, interrupted: true });
    }
  });
}
