/** A user's program that uses every export of the first release. It must go on compiling and running unchanged. */
import assert from "node:assert/strict";
import {
  type AnalyticValue,
  type Best,
  type CallCentre,
  type DistributionResult,
  type DrawnPlot,
  type ErlangA,
  type Estimate,
  erlangA,
  erlangB,
  erlangC,
  type FindResult,
  type FORMAT,
  find,
  Interrupted,
  type LineContext,
  type LineFactory,
  type MeasureResult,
  type Options,
  type Outcome,
  type Parameters,
  type Plot,
  type PlotOptions,
  type Point,
  type Problem,
  type Progress,
  plots,
  type Reading,
  type Result,
  type RunSummary,
  report,
  type Scenario,
  ScenarioError,
  type Search,
  type SplittingSummary,
  type SweepResult,
  serviceLevel,
  simulate,
  solve,
  type TargetResult,
  Unstable,
  VERSION,
  type Verdict,
  type WaitingLine,
} from "slotq";

function near(value: number | null | undefined, truth: number): void {
  assert.ok(typeof value === "number" && Math.abs(value - truth) < 1e-9, `${value} is not ${truth}`);
}

const mm1 = {
  model: "event",
  parameters: { rate: 0.5 },
  arrivals: { process: "poisson", rate: "rate" },
  server: { time: { dist: "exponential", mean: 1 } },
};
const anyObject: Scenario = JSON.parse(JSON.stringify(mm1));

// One run.
const stages: Progress["stage"][] = [];
const options: Options = { workers: 1, onProgress: ({ stage }) => stages.push(stage), onNotice: console.error };
const result: Result = await simulate({ ...mm1, run: { precision: 0.05 } }, options);
const delay: MeasureResult = result.measures["delay.mean"];
const exact: AnalyticValue | null = delay.analytic;
const estimate: Estimate | null = delay.simulation;
const verdict: Verdict = result.verdict;
const run: RunSummary | null = result.run;
const law: DistributionResult = result.distributions.system;
const format: typeof FORMAT | number = result.format;
near(exact?.value, 2);
near(law.analytic?.[0], 0.5);
assert.ok(estimate && estimate.low < estimate.high && run && run.customers > 0 && stages.includes("simulating"));
assert.deepEqual([verdict, result.version, format >= 1], ["agrees", VERSION, true]);
near((await solve(anyObject)).load, 0.5);

const rare = await simulate({ ...mm1, queue: { capacity: 10 }, run: { rare: "loss", precision: 0.3 } }, options);
const splitting: SplittingSummary | undefined = rare.run?.splitting;
assert.equal(splitting?.measure, "loss");

// A sweep, its page and its plots.
const swept = { ...mm1, sweep: { rate: [0.5, 0.75] } };
const outcome: Outcome<typeof swept> = await solve(swept, options);
const sweep: SweepResult = outcome;
const last: Point = sweep.points[1];
const parameters: Parameters = last.parameters;
near(last.measures["delay.mean"].analytic?.value, 4);
assert.equal(parameters.rate, 0.75);
const plot: Plot = { x: "rate", y: ["delay.mean"], log: false };
const plotOptions: PlotOptions = { width: 500, plot, tails: ["delay"] };
const [{ name, title, svg, csv, notes }]: DrawnPlot[] = await plots(sweep, plotOptions);
assert.ok(name && title && svg.includes("<svg") && csv.includes("0.75") && Array.isArray(notes));
assert.match(await report(result), /^<!doctype html>/i);

// A search.
const question = { ...mm1, find: { vary: { rate: "0.1:0.9:0.1" }, maximise: "rate", subjectTo: ["delay.mean <= 3"] } };
const answer = await find({ ...question, run: { precision: 0.05 } }, options);
const best: Best<typeof question> = answer.best;
const [search]: Search[] = (answer satisfies FindResult).searches;
const target: TargetResult | undefined = best?.targets?.[0];
const margin: Reading | undefined = target?.margin;
near(margin?.value, 0.5);
assert.deepEqual([best?.parameters.rate, best?.feasible, search.method], [0.6, true, "grid"]);

// A discipline of one's own.
const stack: LineFactory = ({ classes, parameters, random }: LineContext): WaitingLine => {
  if (classes.length > 0 || parameters.rate !== 0.5 || !(random() < 1)) throw new Error("the context is wrong");
  const waiting: number[] = [];
  return {
    add(customer: number, rank: number, now: number): void {
      if (rank !== 0 || !(now >= 0)) throw new Error("the arrival is wrong");
      waiting.push(customer);
    },
    take: (_now: number) => waiting.pop() as number,
    contents: () => waiting,
  };
};
const discipline = `data:text/javascript,${encodeURIComponent(`const __name = (f) => f; export default ${stack}`)}`;
const own = await simulate({ ...mm1, run: { precision: 0.05 } }, { ...options, discipline });
assert.equal(own.measures["delay.mean"].verdict, "agrees");

// Erlang's formulas.
const centre: Required<CallCentre> = { servers: 1, arrivalRate: 1, serviceTime: 1, patience: 1 };
const { waiting, abandonment, meanWait, meanQueue, utilisation }: ErlangA = erlangA(centre);
near(erlangB(2, 1), 0.2);
near(erlangC(2, 1), 1 / 3);
for (const figure of [abandonment, meanQueue, 1 - waiting, 1 - utilisation, serviceLevel(centre, 0)]) near(figure, 1 / Math.E);
assert.ok(meanWait > 0);

// The three ways to fail.
const failure = (promise: Promise<unknown>): Promise<unknown> => promise.catch((error: unknown) => error);
const refused = await failure(solve({ ...mm1, serverr: {} }));
assert.ok(refused instanceof ScenarioError);
const [problem]: readonly Problem[] = refused.problems;
assert.ok(problem.key === "serverr" && problem.cause && problem.remedy);
const overloaded = await failure(solve({ ...mm1, parameters: { rate: 2 } }));
assert.ok(overloaded instanceof Unstable);
near(overloaded.load, 2);
const controller = new AbortController();
const stopped = await failure(simulate(mm1, { signal: controller.signal, onProgress: () => controller.abort() }));
assert.ok(stopped instanceof Interrupted && stopped.name === "AbortError" && stopped.result.interrupted);

console.log("done");
