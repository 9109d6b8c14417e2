import { describe, expect, it } from "vitest";
import { targetCells } from "../../src/report/readings.js";
import { checkScenario, Design } from "../../src/scenario/index.js";
import { problemsOf } from "./support.js";

const QUEUE = {
  model: "event",
  unit: "min",
  parameters: { servers: 1, limit: "1/2h" },
  arrivals: { process: "poisson", rate: "1/h" },
  server: { count: "servers", time: { dist: "exponential", mean: "10min" } },
  derived: { total: "wait.mean + delay.mean", again: "total" },
};
const warningsOf = (target) => {
  const find = { vary: { servers: [1] }, minimise: "servers", subjectTo: [target] };
  const design = new Design({ ...QUEUE, find }, { finding: true });
  const { warnings } = design.instance(design.choices(design.setting(0)).at([0])).model;
  return warnings.filter((warning) => warning.includes("belongs here"));
};

describe("the dimensions of measures", () => {
  it.each(["delay.mean - wait.mean < 1/2h", "total < 1/2h", "1/2h > again", "total < limit", "wait.mean - 1/2h < 0"])(
    "refuses the target %s",
    (target) => expect(problemsOf(() => warningsOf(target))[0].remedy).toContain("Write 0.5h."),
  );

  it.each(["wait.mean + 1/2h", "2 * (1/2h - wait.mean)"])("refuses the derived measure %s", (x) => {
    const [problem] = problemsOf(() => checkScenario({ ...QUEUE, derived: { x } }));
    expect(problem).toMatchObject({ key: "derived.x", remedy: expect.stringContaining("Write 0.5h.") });
  });

  it.each(["2 * total < 1/2h", "wait.mean + limit < 5"])("only warns of %s", (target) => {
    expect(warningsOf(target)).toHaveLength(1);
  });

  it.each([
    "3 * delay.mean + 5 * throughput < 9",
    "servers + wait.mean < 9",
    "delay.mean / 1h < 1",
    "throughput * delay.mean < 5",
    "delay.variance < 4",
    "wait.mean + throughput < 5",
    "wait.mean < throughput",
    "1 / total > 1/2h",
    "total + 1min < 0.5h",
  ])("accepts %s", (target) => expect(warningsOf(target)).toEqual([]));

  it.each([
    ["total < 1h", /^0\.50*h$/],
    ["1 / total < 1/h", /^1,?800(\.0)?\/h$/],
    ["2 * total < 1/2h", /^30(\.0*)?$/],
    ["delay.variance < 1h", /^30(\.0*)?$/],
    ["total / 1h < 1h", /^30(\.0*)?$/],
  ])("shows the value of %s in no unit of another dimension", (target, text) => {
    const point = {
      scenario: QUEUE,
      parameters: {},
      measures: {},
      targets: [{ target, left: 30, margin: { low: 1 } }],
    };
    expect(targetCells(point, 0).value.text).toMatch(text);
  });
});

it.each([
  [1000000000, 1000000000.0000001, 100],
  [100000000, 100000000.00000001, 10],
])("keeps the digits of a listed time just after %d", (first, second, nanoseconds) => {
  const { arrivals } = checkScenario({ ...QUEUE, unit: "s", arrivals: { process: "trace", times: [first, second] } });
  expect([arrivals.ticksPerUnit, ...arrivals.times]).toEqual([1e9, 0, nanoseconds]);
});
