import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findTable } from "../../../src/report/find.js";
import { timeUnit } from "../../../src/report/setting.js";
import type { FindResult, MeasureResult, Point } from "../../../src/result.js";
import { evaluate, type Formula } from "../../../src/scenario/expression/formula.js";
import { Design } from "../../../src/scenario/index.js";
import { withFeasibility } from "../../../src/study/find/feasibility.js";
import { runFind } from "../../../src/study/find/index.js";
import { intervalOf } from "../../../src/study/find/interval-arithmetic.js";
import { inlineRunner } from "../../../src/workers/inline.js";

async function find(scenario: object): Promise<FindResult & { best: Point }> {
  const result = await runFind(new Design(scenario, { finding: true }), { runner: inlineRunner() });
  return result as FindResult & { best: Point };
}

const CALL_CENTRE = {
  model: "event",
  parameters: { calls: 100 },
  arrivals: { process: "poisson", rate: "calls / 30min" },
  server: { count: "agents", time: { dist: "exponential", mean: "180s" } },
  run: { length: 20000 },
};
const STAFFING = { vary: { agents: "1:20:1" }, minimise: "agents", subjectTo: ["answeredWithin(20s) >= 0.8"] };

/** M/M/1, whose mean delay is 1 / (speed - rate). */
const MM1 = {
  model: "event",
  parameters: { rate: 1, speed: 2 },
  arrivals: { process: "poisson", rate: "rate" },
  server: { time: { dist: "exponential", rate: "speed" } },
  run: { length: 200 },
};

describe("find", () => {
  it("staffs a call centre with 14 agents, and simulates only that answer", async () => {
    const { best, points, searches } = await find({ ...CALL_CENTRE, find: STAFFING });
    expect(best.parameters.agents).toBe(14);
    expect(best.targets?.[0].left).toBeCloseTo(0.88835, 5);
    expect(points.map(({ feasible }) => feasible)).toEqual(points.map((_, index) => index >= 13));
    expect(points.filter(({ run }) => run)).toEqual([best]);
    expect(searches).toMatchObject([{ method: "grid", best: 13, runnerUp: 14, nearMiss: 12 }]);
  });

  it("answers for each variant, with null where nothing is feasible", async () => {
    const { best } = await find({ ...CALL_CENTRE, find: STAFFING, variants: { usual: {}, storm: { calls: 190 } } });
    expect(best).toMatchObject([{ variant: "usual", parameters: { agents: 14 } }, null]);
  });

  it("finds the optimum of Table 2.1 in Claeys (2011), past the combinations that are not valid", async () => {
    const { best, points } = await find({
      arrivals: { count: { dist: "poisson", mean: 0.25 } },
      server: {
        time: { dist: "group-test", policy: "group-subgroup", prevalence: 0.025, testTime: 10 },
        batch: { max: "max", threshold: "threshold" },
      },
      find: { vary: { max: [4, 7, 8, 9], threshold: [1, 2, 3, 5] }, minimize: "delay.mean" },
      run: { length: 2000 },
    });
    expect(best.parameters).toEqual({ threshold: 2, max: 8 });
    expect(best.objective?.value).toBeCloseTo(37.4464, 4);
    expect(points[3]).toMatchObject({ parameters: { max: 4, threshold: 5 }, error: "bad-input", feasible: false });
  });

  it("bisects a real range that is almost all unstable, and says that the optimum may be local", async () => {
    const vary = { rate: { from: 0, to: 500 } };
    const { best, warnings } = await find({ ...MM1, find: { vary, maximise: "rate", subjectTo: "delay.mean <= 3" } });
    expect(best.parameters.rate).toBeLessThanOrEqual(5 / 3);
    expect(best.parameters.rate).toBeCloseTo(5 / 3, 5);
    expect(warnings[0]).toContain("may be local");
  });

  it("finds a minimum inside a range of a billion values", async () => {
    const { best, points } = await find({
      ...MM1,
      find: { vary: { speed: "1:1e9:1" }, minimise: "speed + 144 * delay.mean" },
    });
    expect(best.parameters.speed).toBe(13);
    expect(points.length).toBeLessThan(100);
  });

  it("follows an oblique boundary of the feasible region", async () => {
    // On the boundary, speed = rate + 1, so the profit 4 rate - (rate + 1)^2 is greatest, 0, at rate 1.
    const vary = { rate: { from: 0.1, to: 3.3 }, speed: { from: 0.5, to: 9 } };
    const { best } = await find({
      ...MM1,
      find: { vary, maximise: "4 * rate - speed^2", subjectTo: "delay.mean <= 1" },
    });
    expect(best.objective?.value).toBeGreaterThan(-2e-3);
    expect(best.objective?.value).toBeLessThan(1e-9);
  });

  it("gives the figures of an exact replay without an interval", async () => {
    const result = await find({
      model: "event",
      arrivals: { process: "trace", times: [0, 1, 2, 10] },
      server: { count: "servers", time: 2 },
      find: { vary: { servers: [1, 2] }, minimise: "servers", subjectTo: "wait.mean <= 0.5" },
    });
    expect(findTable(result)).toContain("Goal: minimise servers, subject to wait.mean <= 0.5.");
    expect(findTable(result)).toContain("\n  wait.mean <= 0.5: 0.75, missed by 0.25 (in this replay)");
  });

  it("simulates where nothing is exact", async () => {
    const { best, points } = await find({
      ...MM1,
      server: { count: "servers", time: { dist: "lognormal", mean: 1.8, cv: 0.7 } },
      find: { vary: { servers: [2, 3, 4] }, minimise: "servers", subjectTo: "wait.mean <= 0.2" },
      run: { precision: 0.09, budget: 2e5 },
    });
    // The mean waits are about 5.7, 0.41 and 0.09. At two servers the load is 0.9, and this budget is too small.
    expect(best.parameters.servers).toBe(4);
    expect(points.map(({ feasible }) => feasible)).toEqual([null, false, true]);
    expect(best.targets?.[0].margin.source).toBe("simulation");
  });

  it("simulates no setting of a network behind the runner-up, in whatever order they are listed", async () => {
    // The mean waits are about 0.41, 0.09 and 0.02 at three, four and five servers.
    const server = { count: "servers", time: { dist: "lognormal", mean: 1.8, cv: 0.7 } };
    const search = (wait: string) => ({
      derived: { cost: "5 * servers" },
      find: { vary: { servers: [8, 3, 7, 4, 6, 5] }, minimise: "cost", subjectTo: `${wait} <= 0.2` },
      run: { length: 2000 },
    });
    const [arrivals, stations] = [{ process: "poisson", rate: 1 }, { desk: { server } }];
    const result = await find({ model: "network", arrivals, stations, ...search("wait[desk].mean") });
    const serversWhere = (holds) => result.points.filter(holds).map(({ parameters }) => parameters.servers);
    expect(result.best.parameters.servers).toBe(4);
    expect(serversWhere(({ run }) => !run)).toEqual([8, 7]);
    expect(serversWhere(({ skipped }) => skipped)).toEqual([8, 7]);
    expect(findTable(result)).toMatch(
      /Runner-up: servers = 5.*3 feasible, 1 infeasible, 2 too far behind to simulate\./s,
    );

    const { points } = await find({ model: "event", arrivals, server, ...search("wait.mean") });
    expect(points.map(({ feasible }) => feasible)).toEqual([true, false, true, true, true, true]);
  });

  it("decides nothing on a run that is too short", async () => {
    // The true mean delay is about 5,000, but a short run from an empty start sees less than 100.
    const { best, points, warnings } = await find({
      ...MM1,
      server: { count: 2, time: { dist: "lognormal", mean: 1, cv: 1 } },
      find: { vary: { rate: [1, 1.9998] }, maximise: "rate", subjectTo: "delay.mean <= 200" },
      run: { budget: 2e5 },
    });
    expect(points[1].measures["delay.mean"].simulation.high).toBeLessThan(200);
    expect([best.parameters.rate, points[1].feasible, points[1].targets[0].met]).toEqual([1, null, null]);
    expect(warnings[0]).toMatch(/not reliable.*rate=1.9998/);
  });

  it("spends more on the point that decides the answer", async () => {
    // With a speed that depends on the state only the simulator knows this M/G/1 queue. Its mean wait is
    // rate / (1 - rate), so the target holds at 0.5 by 1.5%, which a precision of 10% cannot show.
    const { best, points } = await find({
      ...MM1,
      server: { time: { dist: "lognormal", mean: 1, cv: 1 }, speed: "1 + 0 * system" },
      find: { vary: { rate: [0.3, 0.5, 0.6] }, maximise: "rate", subjectTo: "wait.mean <= 1.015" },
      run: { precision: 0.1 },
    });
    expect(points.map(({ feasible }) => feasible)).toEqual([true, true, false]);
    expect(best.run.customers).toBeGreaterThan(3 * Math.max(points[0].run.customers, points[2].run.customers));
  });

  it.each([
    [{ ...STAFFING, maximise: "agents" }, "either minimise or maximise"],
    [{ ...STAFFING, subjectTo: ["dely.mean < 3"] }, "Did you mean delay?"],
    [{ ...STAFFING, subjectTo: ["delay.mean"] }, "expected one of"],
    [undefined, "nothing to look for"],
  ])("refuses %j", async (question, message) => {
    await expect(find({ ...CALL_CENTRE, find: question })).rejects.toThrow(message);
  });
});

function pointWith(measures: Record<string, Partial<MeasureResult>>): Point {
  const filled = Object.entries(measures).map(([name, measure]) => [name, { approximations: [], ...measure }]);
  return { stable: true, parameters: {}, measures: Object.fromEntries(filled) } as Point;
}

describe("a target", () => {
  const given = (kind: "exact" | "approximation" | "upper-bound" | "lower-bound", value: number, error = 0) => {
    const analytic = { kind, value, error, method: "" };
    return { analytic, approximations: kind === "exact" ? [] : [analytic] };
  };
  const simulated = (low: number, high: number) => ({ simulation: { estimate: (low + high) / 2, low, high } });

  it.each([
    ["<=", given("exact", 0.1 + 0.2), true],
    ["<", given("exact", 0.3), false],
    ["<=", given("exact", 0.29999, 2e-5), null],
    ["<=", given("approximation", 0.01), null],
    ["<=", given("upper-bound", 0.2), true],
    ["<=", given("upper-bound", 0.4), null],
    ["<=", given("lower-bound", 0.4), false],
    [">=", given("upper-bound", 0.2), false],
    ["<=", simulated(0.2, 0.29), true],
    ["<=", simulated(0.2, 0.31), null],
    ["<=", simulated(0.31, 0.4), false],
  ])("loss %s 0.3 with %j is met: %s", (relation, loss, feasible) => {
    const question = { vary: { rate: [1] }, minimise: "rate", subjectTo: `loss ${relation} 0.3` };
    const design = new Design({ ...MM1, find: question }, { finding: true });
    const instance = design.instance(design.setting(0));
    expect(design.goal && withFeasibility(pointWith({ loss }), instance, design.goal).feasible).toBe(feasible);
  });

  it("encloses every value that an expression can take within the intervals", () => {
    const number = fc.integer({ min: -30, max: 30 }).map((tenths) => tenths / 10);
    const { formula } = fc.letrec<{ formula: Formula }>((tie) => ({
      formula: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom<Formula>({ variable: "a" }, { variable: "b" }, 2, -1),
        fc.record({
          operator: fc.constantFrom("+", "-", "*", "/", "^", "min", "max"),
          operands: fc.tuple(tie("formula"), tie("formula")),
        }),
        fc.record({
          operator: fc.constantFrom("negate", "sqrt", "exp", "log", "floor", "sin", "cos"),
          operands: fc.tuple(tie("formula")),
        }),
      ),
    }));
    const ordered = fc.tuple(number, number, number).map((three) => three.toSorted((x, y) => x - y));
    fc.assert(
      fc.property(formula, ordered, ordered, (expression, a, b) => {
        const { low, high } = intervalOf(expression, pointWith({ a: simulated(a[0], a[2]), b: simulated(b[0], b[2]) }));
        const value = evaluate(expression, (name) => (name === "a" ? a : b)[1]);
        return !Number.isFinite(value) || (low <= value && value <= high);
      }),
      { seed: 2, numRuns: 1000 },
    );
  });
});

describe("what a search tells its user", () => {
  it("warns if the targets are times alone and many customers are lost", async () => {
    const bounded = { ...MM1, queue: { capacity: 1 } };
    const goal = { vary: { rate: [0.1, 2] }, maximise: "rate" };
    // M/M/1/2 at load 1 loses a third.
    const blind = await find({ ...bounded, find: { ...goal, subjectTo: ["P(delay>5) <= 0.1"] } });
    expect(blind.warnings.join()).toContain("loss is 0.33");
    const aware = await find({ ...bounded, find: { ...goal, subjectTo: ["delay.mean <= 1", "loss <= 0.5"] } });
    expect(aware.warnings.join()).not.toContain("loss is");
  });

  it("does not take a network without the key model for a slotted one", () => {
    expect(timeUnit({ stations: { app: {} }, unit: "ms" })).toBe("ms");
  });
});
