import type { Answers, Stability } from "../analytic/solver.js";
import { stability } from "../analytic/stability.js";
import { NOT_SIMULATED, STILL_SOLVING } from "../reasons.js";
import type { Result } from "../result.js";
import type { Model } from "../scenario/model/model.js";
import { Unstable } from "./errors.js";
import type { StudyOptions } from "./options.js";
import { ResultBuilder } from "./result/builder.js";
import { finiteSpanAdvice } from "./schedule/finite-span.js";
import { tailsOf } from "./tails/network.js";
import { Solving } from "./unfinished/solving.js";
import { stopped, whyUnfinished } from "./unfinished/stopping.js";

/** The analytic side alone. */
export async function solveStudy(model: Model, options: StudyOptions): Promise<Result> {
  const steady = requireStable(model);
  const result = (answers: Answers): Result => new ResultBuilder(model, steady, answers, []).result(NOT_SIMULATED);
  options.onProgress?.({ stage: "solving", done: 0, total: 1 });
  const solving = new Solving(model, options);
  const showEarly = (): void =>
    options.onProgress?.({ stage: "solving", done: 0, total: 1, result: result(solving.soFar(STILL_SOLVING)) });
  try {
    // The result needs the tails, which take a while in a large network. Meanwhile another thread solves.
    const [answers] = await Promise.all([solving.run(showEarly), Promise.resolve(model).then(tailsOf)]);
    options.onProgress?.({ stage: "solving", done: 1, total: 1 });
    return result(answers);
  } catch (error) {
    if (!options.signal?.aborted) throw error;
    const unsolved = result(solving.soFar(whyUnfinished(options.signal)));
    throw stopped(options.signal, unsolved, "the solver had not finished");
  }
}

export function requireStable(model: Model): Stability {
  const found = stability(model);
  if (found.stable) return found;
  const { load, reason = `the load is ${load}, so there is no steady state` } = found;
  const advice = load !== null && load >= 1 ? finiteSpanAdvice(model) : undefined;
  throw new Unstable(advice ? `${reason}; ${advice}` : reason, load, model.warnings);
}
