/** One system under many seeds, in a process of its own so that the kernels are compiled for that system alone. */
import type { JobOutcome, JobRunner } from "../../src/jobs.js";
import type { MeasureResult, Point, Result } from "../../src/result.js";
import { checkScenario, Design } from "../../src/scenario/index.js";
import type { Measure } from "../../src/scenario/measures/measure.js";
import { simulateAndTest, simulateStudy, solveStudy } from "../../src/study/index.js";
import { runSweep } from "../../src/study/sweep/index.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { POWER_SCENARIO, SYSTEMS } from "./systems.js";

export const KINDS = ["mean", "variance", "quantile", "probability", "splitting", "difference"] as const;
export type Kind = (typeof KINDS)[number];

export interface Score {
  runs: number;
  /** Runs that said `disagrees`. */
  alarms: number;
  /** Runs that needed a confirmation run, and runs in which some estimate was marked as unreliable. */
  confirmed: number;
  doubted: number;
  /** Only the intervals that were not so marked. */
  intervals: Partial<Record<Kind, { total: number; covering: number }>>;
}

/** So loose that the effective sample size alone sets the length: the shortest runs that slotq plans. */
const PRECISION = 0.5;
const SEEDS_APART = 1e6;
const PLANTED_ERROR = 0.01;

/** The analytic side does not depend on the seed. */
function solvingOnce(): JobRunner {
  const inline = inlineRunner();
  const solved = new Map<string, Promise<JobOutcome>>();
  const run = (job: Parameters<JobRunner["run"]>[0]): Promise<JobOutcome> => {
    if (job.type !== "solve") return inline.run(job);
    const key = JSON.stringify({ ...job.model.scenario, run: null });
    const outcome = solved.get(key) ?? inline.run(job);
    solved.set(key, outcome);
    return outcome;
  };
  return { ...inline, run: run as JobRunner["run"] };
}

function kindOf(measure: Measure, rare: string | undefined): Kind {
  if (measure.name === rare) return "splitting";
  if (measure.type === "scalar") return measure.scalar.fraction ? "probability" : "mean";
  if (measure.type === "moment" || measure.type === "autocorrelation") return "variance";
  return measure.type === "derived" ? "mean" : measure.type;
}

export async function coverage(name: string, seeds: number): Promise<Score> {
  const { scenario } = SYSTEMS[name];
  const runner = solvingOnce();
  const score: Score = { runs: seeds, alarms: 0, confirmed: 0, doubted: 0, intervals: {} };
  // Systems with the same seeds would draw the same numbers, and hit or miss together.
  const first = SEEDS_APART * Object.keys(SYSTEMS).indexOf(name);
  for (let seed = first + 1; seed <= first + seeds; seed++) {
    const seeded = { ...scenario, run: { precision: PRECISION, ...(scenario.run as object), seed } };
    if (scenario.baseline) {
      const [, changed] = (await runSweep(new Design(seeded), simulateStudy, { runner })).points;
      countDoubts(score, changed);
      countDifferences(score, changed);
      continue;
    }
    const model = checkScenario(seeded);
    const result = await simulateStudy(model, { runner });
    countDoubts(score, result);
    const parts = [result, ...(result.intervals ?? [])];
    for (const measure of model.measures) {
      const kind = kindOf(measure, model.run.rare);
      // A schedule with all its intervals weighs as much as any other system.
      for (const { measures } of parts) count(score, kind, measures[measure.name], 1 / parts.length);
    }
  }
  return score;
}

function countDoubts(score: Score, { verdict, run, measures }: Result): void {
  if (verdict === "disagrees") score.alarms++;
  if (run?.confirmation) score.confirmed++;
  if (Object.values(measures).some(({ simulation }) => simulation?.reliable === false)) score.doubted++;
}

function countDifferences({ intervals }: Score, { differences = {}, measures }: Point): void {
  for (const [name, { low, high, exact, reliable }] of Object.entries(differences)) {
    if (exact === undefined || reliable === false || !measures[name].simulation?.estimate) continue;
    const { total, covering } = intervals.difference ?? { total: 0, covering: 0 };
    intervals.difference = { total: total + 1, covering: covering + Number(low <= exact && exact <= high) };
  }
}

function count({ intervals }: Score, kind: Kind, { simulation, analytic }: MeasureResult, weight: number): void {
  // A loss that cannot happen is covered by any interval.
  if (!simulation || simulation.reliable === false || analytic?.kind !== "exact" || analytic.value === 0) return;
  const { total, covering } = intervals[kind] ?? { total: 0, covering: 0 };
  const covers = simulation.low <= analytic.value && analytic.value <= simulation.high;
  intervals[kind] = { total: total + weight, covering: covering + (covers ? weight : 0) };
}

/** Default runs at load 0.9 against a mean delay that is 1% off, up and down in turn. `alarms` counts those caught. */
export async function power(seeds: number): Promise<Score> {
  const runner = solvingOnce();
  const exact =
    (await solveStudy(checkScenario(POWER_SCENARIO), { runner })).measures["delay.mean"].analytic?.value ?? 0;
  const score: Score = { runs: seeds, alarms: 0, confirmed: 0, doubted: 0, intervals: {} };
  for (let seed = 1; seed <= seeds; seed++) {
    const wrong = exact * (seed % 2 ? 1 + PLANTED_ERROR : 1 - PLANTED_ERROR);
    const hypothesis = { measure: "delay.mean", low: wrong, high: wrong };
    const { rejected } = await simulateAndTest(checkScenario({ ...POWER_SCENARIO, run: { seed } }), [hypothesis], {
      runner,
    });
    score.alarms += rejected.length;
  }
  return score;
}
