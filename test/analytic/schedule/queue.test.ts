import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solveWith } from "../../../src/analytic/index.js";
import { scheduledQueue } from "../../../src/analytic/schedule/queue/index.js";
import type { Answers } from "../../../src/analytic/solver.js";
import { WorkLimit } from "../../../src/numerics/work-limit.js";
import type { EventModel } from "../../../src/scenario/model/model.js";
import { exponential } from "../../generators/event.js";
import { exponentialSchedules } from "../../generators/schedule.js";
import { exact, expectClose, expectExact, namedOnly } from "../exact.js";

type Figures = Record<string, number>;

/** The figures of the whole, and then of each interval. One that has no meaning is left out. */
function solved(scenario: object, measures: readonly string[]): Figures[] {
  const model = namedOnly<EventModel>({
    ...scenario,
    measures,
    expect: Object.fromEntries(measures.map((name) => [name, 1])),
  });
  const figuresOf = (answers: Answers["measures"]): Figures =>
    Object.fromEntries(
      measures.flatMap((name, i) => {
        const { exact, meaningless, reason } = answers[model.expectations[i].measure];
        // In some intervals an event cannot happen, and the solver says only that it is below what it resolves.
        if (/resolves probabilities to \S+e-(1[1-9]|[2-9]\d)/.test(reason ?? "")) return [[name, 0]];
        return meaningless ? [] : [[name, exact?.value ?? expect.unreachable(`${name}: ${reason}`)]];
      }),
    );
  const found = solveWith(scheduledQueue, model);
  return [found.measures, ...(found.intervals ?? [])].map(figuresOf);
}

function expectFigures(actual: Figures, truth: Figures, where: string, relative = 1e-7, absolute = 1e-11): void {
  const names = Object.keys(truth);
  const labels = names.map((name) => `${name} of ${where}`);
  expectClose(
    names.map((name) => actual[name]),
    Object.values(truth),
    relative,
    labels,
    absolute,
  );
}

describe("the forward equations of the queue", () => {
  const cases = JSON.parse(readFileSync(new URL("../../../validation/schedules.json", import.meta.url), "utf8")).filter(
    ({ scenario }) => scenario.model === "event" && scenario.server.count !== "unlimited",
  );
  it.each(cases)("give the reference case $id", ({ scenario, expect: whole, intervals, tolerance, absolute }) => {
    const found = solved(scenario, scenario.measures);
    expect(found).toHaveLength(1 + intervals.length);
    for (const [i, truth] of [whole, ...intervals].entries())
      expectFigures(found[i], truth, i > 0 ? `interval ${i}` : "the whole", tolerance, absolute);
  });

  it.each([
    [undefined, 8.163],
    [12, 9.955],
  ])("give the wait in two overloaded hours, with a backlog of %s", (backlog, wait) => {
    const scenario = {
      model: "event",
      unit: "min",
      schedule: { step: "2h", length: "2h", backlog },
      arrivals: { process: "poisson", rate: 3.3 },
      server: { count: 3, time: exponential(1) },
    };
    expect(exact(scenario, ["wait.mean"], scheduledQueue)[0]).toBeCloseTo(wait, 3);
  });

  it("follow a wait through a closure", () => {
    // Nobody is served before time 4, and then all at once. So the wait is uniform from 1 to 4.
    const scenario = {
      model: "event",
      schedule: { step: [3, 1, 1], values: { demand: [1, 0, 0], staff: [0, 0, 40] } },
      arrivals: { process: "poisson", rate: "demand" },
      server: { count: "staff", time: exponential(1) },
    };
    const truth = { "wait.mean": 2.5, "wait.variance": 0.75, "wait.p90": 3.7, "answeredWithin(2)": 1 / 3 };
    expectExact(scenario, truth, scheduledQueue, 1e-6);
  });

  it("find the periodic state of a system that takes many periods to fill", () => {
    const ward = (demand: number[], more: object) => ({
      model: "event",
      schedule: { step: 0.1, values: { demand }, repeat: true },
      arrivals: { process: "poisson", rate: "demand" },
      server: { count: 200, time: exponential(1) },
      ...more,
    });
    // Everybody is served, so Little's law gives the busy servers.
    expectExact(ward([280, 80], {}), { "serving.mean": 180 }, scheduledQueue);
    // If patience and service have the same rate, the number present is as at unlimited servers.
    expectExact(ward([400, 100], { queue: { patience: exponential(1) } }), { "system.mean": 250 }, scheduledQueue);
  });

  it("give a reason when the work limit is reached", () => {
    const model = namedOnly<EventModel>({
      model: "event",
      schedule: { step: 1, length: 1000 },
      arrivals: { process: "poisson", rate: 1 },
      server: { count: 2, time: exponential(1) },
      measures: ["wait.mean"],
    });
    const { measures, intervals = [] } = solveWith(scheduledQueue, model, new WorkLimit(1e5));
    for (const answers of [measures, intervals[999]]) expect(answers["wait.mean"].reason).toMatch(/work limit/);
  });
});

describe("a random schedule", () => {
  const OF_TIME = ["system.mean", "P(queue>1)", "serving.mean", "throughput"];
  const OF_ARRIVALS = ["loss", "found.mean", "answeredWithin(0.7)"];
  const ALL = [...OF_TIME, ...OF_ARRIVALS, "utilisation", "wait.mean", "delay.variance", "P(wait>1.3)", "P(delay>2)"];
  const SAMPLE = { numRuns: 6, seed: 1 };
  const stepsOf = ({ step, values }): number[] => values.demand.map((_, interval) => step[interval] ?? step);
  const withLists = (values: object, change: (list: number[]) => number[]) =>
    Object.fromEntries(Object.entries(values).map(([name, list]) => [name, change(list)]));

  it("equals the plain model if it is constant and repeats", () => {
    const usable = exponentialSchedules().filter(({ schedule: { values } }) => {
      const [demand, staff, pace, willing] = ["demand", "staff", "pace", "willing"].map((name) => values[name]?.[0]);
      return demand > 0 && willing !== 0 && demand < 0.9 * (staff ?? 2) * (pace ?? 1);
    });
    for (const { schedule, ...plain } of fc.sample(usable, SAMPLE)) {
      const parameters = Object.fromEntries(
        Object.keys(schedule.values).map((name) => [name, schedule.values[name][0]]),
      );
      const truth = exact({ ...plain, parameters }, ALL);
      const values = withLists(schedule.values, (list) => list.map(() => list[0]));
      const scenario = { ...plain, schedule: { step: schedule.step, values, repeat: true } };
      for (const figures of solved(scenario, ALL))
        expectFigures(figures, Object.fromEntries(ALL.map((name, i) => [name, truth[i]])), JSON.stringify(scenario));
    }
  });

  it("keeps its overall figures when its intervals are split", () => {
    for (const scenario of fc.sample(exponentialSchedules(), SAMPLE)) {
      const { schedule } = scenario;
      const step = stepsOf(schedule).flatMap((length) => [0.3 * length, 0.7 * length]);
      const values = withLists(schedule.values, (list) => list.flatMap((value) => [value, value]));
      const [[whole], [split]] = [schedule, { ...schedule, step, values }].map((own) =>
        solved({ ...scenario, schedule: own }, ALL),
      );
      expect(Object.keys(split)).toEqual(Object.keys(whole));
      expectFigures(split, whole, JSON.stringify(scenario));
    }
  });

  it("has intervals that add up to the whole", () => {
    for (const scenario of fc.sample(exponentialSchedules(), SAMPLE)) {
      const abandonment = scenario.queue.patience ? ["abandonment"] : [];
      const [whole, ...parts] = solved(scenario, [...OF_TIME, ...OF_ARRIVALS, ...abandonment, "wait.mean"]);
      const steps = stepsOf(scenario.schedule);
      const arrivals = steps.map((step, i) => step * scenario.schedule.values.demand[i]);
      const served = parts.map(({ loss = 1, abandonment = 0 }, i) => arrivals[i] * (1 - loss - abandonment));
      const pooled = Object.keys(whole).map((name) => {
        const weights = OF_TIME.includes(name) ? steps : name === "wait.mean" ? served : arrivals;
        const sum = (of: (part: Figures) => number): number =>
          parts.reduce((total, part, i) => total + (name in part ? weights[i] * of(part) : 0), 0);
        return [name, sum((part) => part[name]) / sum(() => 1)];
      });
      expectFigures(whole, Object.fromEntries(pooled), JSON.stringify(scenario));
    }
  });
});
