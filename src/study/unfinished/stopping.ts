/** The two ways in which a study is stopped early: its caller aborts it, or its time runs out. */
import type { Result } from "../../result.js";
import { ScenarioError } from "../../scenario/error.js";
import { Interrupted } from "../errors.js";

type Stoppable = Pick<Result, "warnings" | "complete" | "interrupted" | "cutShort">;

/** The reason of a signal that the time limit has aborted. */
const TIME_IS_UP = new Error("the time limit was reached");
/** A timer that is set for more milliseconds than this, about 25 days, fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export function isTimeUp(signal: AbortSignal | undefined): boolean {
  return signal?.reason === TIME_IS_UP;
}

/** The `reason` of a figure that is missing because `signal` has aborted. */
export function whyUnfinished(signal: AbortSignal | undefined): string {
  return `${isTimeUp(signal) ? "cut short" : "interrupted"} before it was finished`;
}

/** What a study throws once `signal` has aborted. `state` ends the warning that says what `partial` holds. */
export function stopped<Partial extends Stoppable>(
  signal: AbortSignal | undefined,
  partial: Partial,
  state: string,
): Interrupted<Partial> {
  const [cause, marks] = isTimeUp(signal)
    ? ["Cut short by the time limit", { complete: false, cutShort: true }]
    : ["Interrupted", { interrupted: true }];
  return new Interrupted({ ...partial, warnings: [`${cause}: ${state}.`, ...partial.warnings], ...marks });
}

/**
 * Hands `work` a signal that aborts with `outer`, and also `seconds` after `start`, a reading of `performance.now()`.
 * Work that the time limit stops does not fail: it gives what it has.
 */
export async function withTimeLimit<T>(
  seconds: number | undefined,
  start: number,
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal | undefined) => Promise<T>,
): Promise<T> {
  if (seconds === undefined) return work(outer);
  if (typeof seconds !== "number" || !(seconds > 0)) {
    const cause = `must be a number of seconds above 0; got ${typeof seconds === "string" ? `"${seconds}"` : seconds}`;
    throw new ScenarioError([{ key: "maxTime", cause, remedy: "Leave it out to run to the end." }]);
  }
  const controller = new AbortController();
  const abort = (): void => controller.abort(outer?.reason);
  if (outer?.aborted) abort();
  outer?.addEventListener("abort", abort);
  const left = Math.max(0, start + 1000 * seconds - performance.now());
  const timer = left <= LONGEST_TIMER ? setTimeout(() => controller.abort(TIME_IS_UP), left) : undefined;
  try {
    return await work(controller.signal);
  } catch (error) {
    if (error instanceof Interrupted && isTimeUp(controller.signal)) return error.result;
    throw error;
  } finally {
    clearTimeout(timer);
    outer?.removeEventListener("abort", abort);
  }
}
