import { describe, expect, it } from "vitest";
import { solveModel } from "../../../src/analytic/index.js";
import type { Job } from "../../../src/jobs.js";
import { intervalsCsv } from "../../../src/report/csv.js";
import { findTable } from "../../../src/report/find.js";
import { resultPage } from "../../../src/report/html/result-page.js";
import { bestPlans } from "../../../src/report/plan.js";
import type { FindResult, Point } from "../../../src/result.js";
import { checkScenario } from "../../../src/scenario/check.js";
import { Design } from "../../../src/scenario/index.js";
import { Interrupted } from "../../../src/study/errors.js";
import { runFind } from "../../../src/study/find/index.js";
import type { PointOptions } from "../../../src/study/sweep/point.js";
import { openDesign } from "../../../src/traces/open-design.js";
import { inlineRunner } from "../../../src/workers/inline.js";
import { scratchFiles } from "../../traces/files.js";

const { saved } = scratchFiles();

const LEVEL = "answeredWithin(0.3)";
const exponential = (mean: number) => ({ dist: "exponential", mean });

interface Day {
  readonly calls: readonly number[];
  readonly schedule?: object;
  readonly count?: string;
  readonly queue?: object;
}

/** Intervals of two service times, so that each one feels its neighbours. */
function scenarioOf({ calls, schedule, count = "agents", queue }: Day, agents?: readonly number[]) {
  return {
    model: "event",
    schedule: { step: 2, values: { calls, ...(agents && { agents }) }, ...schedule },
    arrivals: { process: "poisson", rate: "calls" },
    queue,
    server: { count, time: exponential(1) },
    measures: [LEVEL],
    distributions: [],
    run: { length: 10 },
  };
}

function goal(to: number, target = `${LEVEL} >= 0.8`): object {
  return { vary: { agents: { from: 0, to, step: 1, each: "interval" } }, minimise: "agents", subjectTo: [target] };
}

async function find(scenario: object, options?: Partial<PointOptions>): Promise<FindResult & { best: Point }> {
  const result = await runFind(new Design(scenario, { finding: true }), { runner: inlineRunner(), ...options });
  return result as FindResult & { best: Point };
}

/** The least exact service level among the intervals that have arrivals. */
function worstLevel(day: Day, agents: readonly number[]): number {
  const model = checkScenario(scenarioOf(day, agents));
  const measures = model.measures.filter(({ name }) => name === LEVEL);
  const { intervals = [] } = solveModel({ ...model, measures }, undefined, { exactOnly: true });
  return Math.min(...day.calls.flatMap((calls, at) => (calls > 0 ? (intervals[at][LEVEL].exact?.value ?? NaN) : [])));
}

function planOf({ best }: { best: Point }): number[] {
  return best.parameters.agents as number[];
}

function expectMinimal(day: Day, plan: readonly number[]): void {
  expect(worstLevel(day, plan)).toBeGreaterThanOrEqual(0.8);
  for (const [at, agents] of plan.entries())
    if (agents > 0) expect(worstLevel(day, plan.with(at, agents - 1)), `interval ${at}`).toBeLessThan(0.8);
}

describe("find with each: interval", () => {
  const peak = { calls: [1, 4, 0.5] };

  it.each<[string, Day]>([
    ["a break, and patience", { calls: [3, 0, 1, 0], queue: { patience: exponential(2) } }],
    ["a backlog", { calls: [0, 0.5, 2], schedule: { backlog: 9 } }],
    ["a day that repeats", { calls: [0.3, 2], schedule: { repeat: true } }],
    ["steps that share a run", { calls: Array.from({ length: 24 }, (_, at) => [0.6, 0.2][at % 12] ?? 0) }],
    ["shrinkage", { calls: [3, 1], count: "floor(agents * (1 - 30%))" }],
  ])("meets the target, and cannot be lowered anywhere, with %s", async (_, day) => {
    const result = await find({ ...scenarioOf(day), find: goal(14) });
    expectMinimal(day, planOf(result));
    expect(result.best.targets?.[0].margin.source).toBe("exact");
    expect(result.best.targets?.[0].left).toBeCloseTo(worstLevel(day, planOf(result)), 9);
  });

  it("gives the plan as CSV, a table and a page, and beside it the steady-state plan that misses", async () => {
    const activities = new Set();
    const onProgress = ({ activity }) => activities.add(activity);
    const result = await find({ ...scenarioOf(peak, [1, 1, 1]), find: goal(14) }, { onProgress });
    expect([...activities]).toEqual([
      "choosing a first plan",
      "improving the plan by exact values",
      "checking the plan",
    ]);
    expect(findTable(result)).toContain("no step in one interval improves it.\nIt is not shown to be the best of all");
    expectMinimal(peak, planOf(result));
    const [header, ...rows] = [...intervalsCsv(bestPlans(result, true))].map((line) => line.trim().split(","));
    expect(rows.map((cells) => Number(cells[header.indexOf("agents")]))).toEqual(planOf(result));
    for (const text of [findTable(result), resultPage(result)]) expect(text).toContain(planOf(result).join(", "));
    // With one agent fewer in each, Erlang C answers 75%, 59% and 57% in time.
    const steady = result.points[result.searches[0].plan?.steadyState ?? -1];
    expect(steady.parameters.agents).toEqual([3, 6, 2]);
    expect(worstLevel(peak, [3, 6, 2])).toBeLessThan(0.8);
    expect(steady.feasible).toBe(false);
  });

  it("reads a file, with a column that only a target uses", async () => {
    const file = saved("time,calls,target\n08:00,0.1,50%\n09:00,0.1,99%\n", "day.csv");
    const scenario = { ...scenarioOf(peak), unit: "min", schedule: { file }, find: goal(6, `${LEVEL} >= target`) };
    const { best } = await runFind(await openDesign(scenario, ".", { finding: true }), { runner: inlineRunner() });
    // At a load of 0.1, Erlang C answers 92.4% in time with one agent, and 99.7% with two.
    expect(best).toMatchObject({ parameters: { agents: [1, 2] }, intervals: [{ label: "08:00" }, { label: "09:00" }] });
  });

  it("staffs a station of a network", async () => {
    const day = { calls: [2, 0.5], schedule: { step: 20 } };
    const { server, queue: _, ...rest } = scenarioOf(day);
    const stations = { desk: { server, next: "after" }, after: { server: { count: "unlimited", time: 1 } } };
    const network = { ...rest, model: "network", stations, measures: [] };
    const result = await find({ ...network, find: goal(14, "answeredWithin[desk](0.3) >= 0.8") });
    const plan = planOf(result);
    expect(findTable(result)).toContain("a step in one interval may still improve it");
    expect(worstLevel(day, plan)).toBeGreaterThanOrEqual(0.8);
    // A simulated plan errs on the safe side, but by no more than a step.
    for (const [at, agents] of plan.entries()) expect(worstLevel(day, plan.with(at, agents - 2))).toBeLessThan(0.8);
  });

  it("simulates where nothing is exact", async () => {
    // A call comes each 1, so a call that lasts 2.5 needs 3 agents if it is not to wait, and one of 0.5 needs 1.
    const { best } = await find({
      model: "event",
      schedule: { step: 10, values: { talk: [0.5, 2.5, 2.5] } },
      arrivals: { process: "renewal", interarrival: { dist: "uniform", min: 0.99, max: 1.01 } },
      server: { count: "agents", time: "talk" },
      run: { length: 20 },
      find: goal(8, "wait.mean <= 0.1"),
    });
    expect(best.parameters.agents).toEqual([1, 3, 3]);
    expect(best.targets?.[0].margin.source).toBe("simulation");
  });

  it("names the interval that the range cannot staff", async () => {
    const { best, warnings } = await find({ ...scenarioOf({ calls: [1, 7] }), find: goal(4) });
    expect(best).toBeNull();
    expect(warnings.join()).toMatch(/Even with agents = 4 in every interval, .* is missed in the interval 2s\./);
  });

  it("says, without a simulation, that a repeating day is overloaded at the end of the range", async () => {
    const inline = inlineRunner();
    const jobs = new Set<string>();
    const run: typeof inline.run = (job) => jobs.add(job.type) && inline.run(job);
    const scenario = { ...scenarioOf({ calls: [0, 9], schedule: { repeat: true } }), find: goal(4) };
    const { best, warnings } = await find(scenario, { runner: { ...inline, run } });
    expect(best).toBeNull();
    expect(warnings.join()).toContain("there is no periodic state: the load is 1.125");
    expect(jobs).not.toContain("simulate");
  });

  it("names no plan when it is interrupted", async () => {
    const controller = new AbortController();
    const stopped = await find(
      { ...scenarioOf(peak), find: goal(14) },
      { signal: controller.signal, onProgress: ({ done }) => done === 2 && controller.abort() },
    ).catch((error) => error);
    expect(stopped).toBeInstanceOf(Interrupted);
    expect(stopped.result).toMatchObject({ best: null, interrupted: true });
    expect(findTable(stopped.result)).toContain("The search was not finished.");
  });
});

it("solves the steady states of its start under a small work limit, which a chain of two classes exceeds", async () => {
  const runner = inlineRunner();
  const jobs: Job[] = [];
  const run: typeof runner.run = (job, signal) => {
    jobs.push(job);
    return runner.run(job, signal);
  };
  const arrivals = { process: "poisson", rate: "calls", classes: { a: 0.5, b: 0.5 } };
  await find({ ...scenarioOf({ calls: [2] }), arrivals, find: goal(6) }, { runner: { ...runner, run } });
  const steady = jobs.filter((job) => job.type === "solve" && job.model.schedule === undefined);
  expect(new Set(steady.map((job) => job.brief))).toEqual(new Set([true]));

  const model = checkScenario({
    model: "event",
    arrivals: { process: "poisson", rate: 12, classes: { a: 0.5, b: 0.5 } },
    queue: { discipline: "priority", patience: { a: exponential(1), b: exponential(3) } },
    server: { count: 14, time: { a: exponential(0.7), b: exponential(1.3) } },
    measures: ["answeredWithin[b](0.1)"],
  });
  expect(solveModel(model, undefined, { brief: true }).measures["answeredWithin[b](0.1)"].overWorkLimit).toBe(true);
});
