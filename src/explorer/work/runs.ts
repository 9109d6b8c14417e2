/** Keeps the answer in step with the work. Each change is solved at once, and simulated as soon as the changes pause. */
import { batch, effect, signal, untracked } from "@preact/signals";
import {
  find,
  Interrupted,
  type Options,
  type Point,
  type Problem,
  type Progress,
  parseScenario,
  type Result,
  ScenarioError,
  type SweepResult,
  simulate,
  solve,
  Unstable,
} from "../../index.js";
import { keep, kept } from "./storage.js";
import { type Files, opened, ownFiles, type Question, question, work } from "./work.js";

export type Written = Readonly<Record<string, unknown>>;

export type Status =
  | { type: "running"; progress?: Pick<Progress, "stage" | "done" | "total" | "activity"> }
  | { type: "done" | "stopped" | "held" }
  | { type: "wrong"; problems: readonly Problem[] }
  | { type: "unstable"; message: string; warnings: readonly string[] }
  | { type: "failed"; message: string };

/** One state of the work, as it is run. */
export interface Attempt {
  readonly scenario: Written;
  readonly files: Files;
  readonly isSearch: boolean;
}

export interface Answer {
  readonly attempt: Attempt;
  readonly result: Result | SweepResult;
  /** Whether its verdicts stand. */
  readonly isFinal: boolean;
}

/** In milliseconds: the pause after which a simulation starts, and the time above which a check waits for a pause too. */
const [PAUSE, SLOW_CHECK] = [200, 40];
/** A curve needs less precision than a figure, and one point near overload must not hold up the rest. */
const RUN_OF_A_CURVE = { precision: 0.02, budget: 5e6 };
/** Is set while a run is under way. If a page finds it set, that run has ended the page before. */
const RUNNING = "slotq is running";

export const status = signal<Status>({ type: "running" });
/** Undefined while the text is wrong, or not yet checked. */
export const attempt = signal<Attempt | undefined>(undefined);
/** The latest good one. It is current only if it belongs to `attempt`. */
export const answer = signal<Answer | undefined>(undefined);
/** The scenario of the latest text that had no problem. */
export const written = signal<Written>({});

let controller = new AbortController();

/** `given` are the files that came with the page. */
export function followWork(given: Files): void {
  let isHeld = kept(RUNNING, "sessionStorage") === true;
  let checkTook = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let filesBefore: Files | undefined;
  let openedBefore = opened.peek();
  effect(() => {
    const [{ text }, asked, own] = [work.value, question.value, ownFiles.value];
    if (opened.value !== openedBefore) {
      // The figures of one scenario are of no use, even dimmed, beside another.
      [attempt.value, answer.value, written.value] = [undefined, undefined, {}];
      openedBefore = opened.value;
    }
    const update = (): void => {
      const start = performance.now();
      const next = attemptAt(text, asked, { ...given, ...own });
      checkTook = performance.now() - start;
      // A change of a comment leaves the run as it is.
      if (next && own === filesBefore && isSame(next, attempt.value)) return;
      filesBefore = own;
      controller.abort();
      attempt.value = next;
      if (next && isHeld) status.value = { type: "held" };
      else if (next) run();
      isHeld = false;
    };
    clearTimeout(timer);
    if (checkTook < SLOW_CHECK) return untracked(update);
    controller.abort();
    attempt.value = undefined;
    status.value = { type: "running" };
    timer = setTimeout(update, PAUSE);
  });
  effect(() => void keep(RUNNING, status.value.type === "running", "sessionStorage"));
  addEventListener("pagehide", () => keep(RUNNING, false, "sessionStorage"));
}

export function stop(): void {
  // A text that is still to be checked has no run to stop.
  if (!attempt.peek()) return;
  controller.abort();
  status.value = { type: "stopped" };
}

export async function run(): Promise<void> {
  const own = attempt.peek();
  if (!own) return;
  controller.abort();
  controller = new AbortController();
  const { signal } = controller;
  const isCurrent = (): boolean => attempt.peek() === own && controller.signal === signal;
  const show = (result: Answer["result"], isFinal: boolean): void => {
    if (isCurrent() && result !== answer.peek()?.result) answer.value = { attempt: own, result, isFinal };
  };
  const onProgress = ({ result, stage, done, total, activity }: Progress): void => {
    if (signal.aborted) return;
    batch(() => {
      status.value = { type: "running", progress: { stage, done, total, activity } };
      if (result) show(result, false);
    });
  };
  /** The exact values, which come before the simulation. */
  let solved: Answer["result"] | undefined;
  status.value = { type: "running" };
  try {
    const options = { files: own.files, signal, onProgress, liveEstimates: true };
    if (!own.isSearch)
      await solveFirst(own.scenario, options, (result) => {
        solved = result;
        show(result, false);
      });
    if (signal.aborted) return solved && show(solved, true);
    const result = await (own.isSearch ? find : simulate)(own.scenario, options);
    batch(() => {
      show(result, true);
      if (isCurrent()) status.value = { type: "done" };
    });
  } catch (error) {
    if (error instanceof Interrupted) show(withSolvedPoints(error.result, solved), true);
    else if (isCurrent())
      batch(() => {
        // The estimates so far mean nothing if the simulation has since found that the queue grows.
        if (answer.peek()?.attempt === own) answer.value = undefined;
        status.value = failure(error);
      });
  }
}

/** A sweep that was stopped keeps the exact values of the points that its simulation did not reach. */
function withSolvedPoints(stopped: Answer["result"], solved: Answer["result"] | undefined): Answer["result"] {
  if (!("points" in stopped && solved && "points" in solved)) return stopped;
  const keyOf = ({ variant, parameters }: Point): string => JSON.stringify([variant, parameters]);
  const finished = new Map(stopped.points.map((point) => [keyOf(point), point]));
  return { ...solved, ...stopped, points: solved.points.map((point) => finished.get(keyOf(point)) ?? point) };
}

/** A slow solve of one scenario is left to `simulate`, which solves too. The exact curve of a sweep is waited for. */
async function solveFirst(
  scenario: Written,
  { files, signal }: Options & { signal: AbortSignal },
  show: (result: Answer["result"]) => void,
): Promise<void> {
  const own = new AbortController();
  signal.addEventListener("abort", () => own.abort());
  const onProgress = ({ stage, done, total }: Progress): void => {
    if (stage === "points" && !own.signal.aborted)
      status.value = { type: "running", progress: { stage: "solving", done, total } };
  };
  const solving = solve(scenario, { files, signal: own.signal, onProgress }).then(
    (result) => own.signal.aborted || show(result),
    (error) => own.signal.aborted || Promise.reject(error),
  );
  const pause = new Promise((resolve) => setTimeout(resolve, PAUSE));
  const both = Promise.all([solving, pause]);
  await (scenario.sweep || scenario.variants ? both : Promise.race([both, pause]));
  own.abort();
}

/** Undefined if the text is wrong. */
function attemptAt(text: string, asked: Question, files: Files): Attempt | undefined {
  try {
    const scenario = { ...parseScenario(text) } as Written;
    written.value = scenario;
    if (asked.type === "sweep" && Object.hasOwn(Object(scenario.parameters), asked.name))
      return { scenario: swept(scenario, asked.name, asked.values), files, isSearch: false };
    return { scenario, files, isSearch: Boolean(scenario.find) && (asked.type === "find" || needsSearch(scenario)) };
  } catch (error) {
    status.value = failure(error);
    return undefined;
  }
}

/** The variants stay, and give a curve each. */
export function swept(
  { sweep, find, plot, baseline, run, ...rest }: Written,
  name: string,
  values: unknown[],
): Written {
  const { x: _, ...axes } = Object(plot);
  return {
    ...rest,
    sweep: { [name]: values },
    ...(Object.keys(axes).length > 0 && { plot: axes }),
    run: { ...RUN_OF_A_CURVE, ...Object(run) },
  };
}

/** Whether the search varies a name that has no value without it. */
export function needsSearch({ find, parameters }: Written): boolean {
  return Object.keys(Object(Object(find).vary)).some((key) => !key.includes(".") && !(key in Object(parameters)));
}

function isSame(one: Attempt, other: Attempt | undefined): boolean {
  // JSON has no Infinity.
  const textOf = ({ scenario }: Attempt): string =>
    JSON.stringify(scenario, (_, value) => (typeof value === "number" ? [String(value)] : value));
  return other !== undefined && one.isSearch === other.isSearch && textOf(one) === textOf(other);
}

function failure(error: unknown): Status {
  if (error instanceof ScenarioError) return { type: "wrong", problems: error.problems };
  if (error instanceof Unstable) return { type: "unstable", message: error.message, warnings: error.warnings };
  return { type: "failed", message: error instanceof Error ? error.message : String(error) };
}
