import { describe, expect, it } from "vitest";
import { solveModel, solveWith } from "../../src/analytic/index.js";
import { SolverSelection } from "../../src/analytic/selection.js";
import { constantLaw, mixtureLaw, pmfLaw, tailLaw } from "../../src/analytic/shared/laws.js";
import { probability, quantile } from "../../src/analytic/shared/reading.js";
import { tabulate } from "../../src/analytic/shared/table.js";
import { rounded } from "../../src/analytic/shared/values.js";
import type { Solution, Solver } from "../../src/analytic/solver.js";
import { solve } from "../../src/index.js";
import { lazy } from "../../src/numerics/lazy.js";
import { OPERATION_LIMIT, Unsolved, WorkLimit } from "../../src/numerics/work-limit.js";
import { checkScenario } from "../../src/scenario/index.js";
import type { Model } from "../../src/scenario/model/model.js";

const steps = pmfLaw([0.1, 0.2, 0.4, 0.3]);
/** 0 with probability 0.4, else exponential with mean 1. */
const waiting = tailLaw({
  tail: (x) => rounded(0.6 * Math.exp(-x)),
  mean: () => rounded(0.6),
  variance: () => rounded(0.84),
});
const scenario = { arrivals: { count: { dist: "poisson", mean: 0.3 } }, server: { time: 2 } };

describe("reading a law", () => {
  it.each([
    [">", 1, 0.7],
    [">", 1.5, 0.7],
    [">=", 1, 0.9],
    [">=", 1.5, 0.7],
    ["<", 2, 0.3],
    ["<", 2.5, 0.7],
    ["<=", 2, 0.7],
    ["=", 2, 0.4],
    ["=", 2.5, 0],
    [">", -1, 1],
    [">", 3, 0],
  ] as const)("P(X %s %d) of a whole number", (relation, threshold, truth) => {
    expect(probability(steps, true, relation, threshold).value).toBeCloseTo(truth, 14);
  });

  it("keeps the atoms of a real law apart", () => {
    const law = mixtureLaw([
      [0.5, waiting],
      [0.5, constantLaw(0.7)],
    ]);
    expect(probability(law, false, "=", 0).value).toBeCloseTo(0.2, 14);
    expect(probability(law, false, ">=", 0.7).value).toBeCloseTo(0.5 + 0.3 * Math.exp(-0.7), 14);
    expect(probability(law, false, "<", 0.7).value).toBeCloseTo(0.5 - 0.3 * Math.exp(-0.7), 14);
    expect([0.2, 0.5].map((level) => quantile(law, false, level).value)).toEqual([0, 0.7]);
    expect(law.variance().value).toBeCloseTo(0.42 + 0.0025, 14);
  });

  it("takes a level that is met exactly as reached", () => {
    expect([0.1, 0.3, 0.7, 0.7001].map((level) => quantile(steps, true, level).value)).toEqual([0, 1, 2, 3]);
    expect(quantile(waiting, false, 0.99).value).toBeCloseTo(Math.log(60), 9);
  });

  it("finds a quantile of a smooth law in a few steps, and one at an atom in no more than bisection takes", () => {
    const stepsTo = (law, level, truth) => {
      let steps = 0;
      const counted = { ...law, tail: (x) => ++steps && law.tail(x) };
      expect(quantile(counted, false, level).value).toBeCloseTo(truth, 9);
      return steps;
    };
    const lawOf = (tail) =>
      tailLaw({ mean: () => ({ value: 1, error: 0 }), tail: (x) => ({ value: tail(x), error: 0 }) });
    expect(
      stepsTo(
        lawOf((x) => Math.exp(-(x ** 2))),
        0.99,
        Math.sqrt(Math.log(100)),
      ),
    ).toBeLessThan(16);
    expect(
      stepsTo(
        lawOf((x) => Math.exp(-x) * (x < 2.7 ? 1 : 0.01)),
        0.99,
        2.7,
      ),
    ).toBeLessThan(52);
  });

  it("gives no quantile in the mass that was cut off", () => {
    expect(() => quantile(pmfLaw([0.5, 0.499], { cutOff: 0.001 }), true, 0.9999)).toThrow(Unsolved);
  });

  it("lists a real law on round values, from its atom at 0", () => {
    const { values, tails, probabilities } = tabulate(waiting, false);
    expect(values.slice(0, 4)).toEqual([0, 0.2, 0.4, 0.6]);
    expect(probabilities[0]).toBeCloseTo(0.4, 14);
    expect(probabilities.reduce((a, b) => a + b) + tails[tails.length - 1]).toBeCloseTo(1, 13);
  });

  it("thins a long whole law to a grid", () => {
    const { values, tails } = tabulate(pmfLaw(new Float64Array(1e5).fill(1e-5)), true);
    expect([values[1], values.length, tails.at(-1)]).toEqual([5, 20001, 0]);
  });
});

const accepts = ["independent", "fifo"];

describe("the selection of a solver", () => {
  const model = checkScenario({ ...scenario, measures: ["P(wait>9)"] });
  const solver = (method: string, solution: Solution | string): Solver<Model> => ({
    method,
    accepts,
    solve: () => solution,
  });
  const meanBy = (...solvers: Solver<Model>[]) =>
    SolverSelection.of(model, solvers, new WorkLimit()).figure(
      model.measures.find(({ name }) => name === "wait.mean") ?? expect.unreachable(),
    );
  const refuse = (): never => {
    throw new Unsolved("it did not converge");
  };
  const failing = [
    solver("refuses", { cost: 1, moment: refuse }),
    solver("no number", { cost: 2, moment: () => rounded(Number.NaN) }),
    solver("rough", { cost: 3, moment: () => rounded(1, 0.1) }),
    solver("greedy", { cost: 4, moment: () => rounded(new Float64Array(2 ** 50).length) }),
  ];

  it("takes the cheapest answer that is sound", () => {
    const sound = [9, 5].map((cost) => solver(`costs ${cost}`, { cost, moment: () => rounded(cost) }));
    expect(meanBy(...sound, ...failing).exact).toMatchObject({ value: 5, method: "costs 5" });
  });

  it("says why there is none", () => {
    expect(meanBy(failing[0], solver("other", "it has too many phases")).reason).toBe(
      "it did not converge; it has too many phases",
    );
  });

  it("turns a probability below the mass cut off into a bound", () => {
    const answer = solveWith(solver("short", { cost: 1, law: () => pmfLaw([0.5, 0.5], { cutOff: 1e-20 }) }), model)
      .measures["P(wait>9)"];
    expect(answer.exact).toBeUndefined();
    expect(answer.approximations).toEqual([{ value: 1e-20, kind: "upper-bound", method: "short" }]);
  });

  it.each([1e-9, 1, 1e9])("judges a rough figure near 0 alike in a unit of time of %d", (unit) => {
    const timed = checkScenario({
      model: "event",
      arrivals: { process: "poisson", rate: 0.5 / unit },
      server: { time: unit },
      measures: ["wait.variance", "delay.variance"],
    });
    const answers = (figures: Record<string, [value: number, error: number]>) => {
      const moment: Solution["moment"] = ({ name }, which) => {
        const [value, error] = figures[`${name}.${which}`] ?? [1, 0];
        const size = which === "mean" ? unit : unit ** 2;
        return { value: value * size, error: error * size };
      };
      const accepts = ["poisson", "renewal", "fifo"];
      return solveWith({ method: "rough", accepts, solve: () => ({ cost: 1, moment }) }, timed).measures;
    };
    const rough = answers({ "delay.variance": [0.5, 0.6], "wait.mean": [0, 1e-3] });
    expect([rough["delay.variance"].exact, rough["wait.mean"].exact]).toEqual([undefined, undefined]);
    expect(rough["delay.mean"].constant).toBeUndefined();

    const zero = answers({ "delay.variance": [1e-17, 1e-15], "wait.mean": [0, 1e-20], "wait.variance": [0, 1e-20] });
    for (const name of ["delay.variance", "wait.mean", "wait.variance"]) expect(zero[name].exact?.value).toBe(0);

    expect(answers({ "wait.mean": [0, 1e-14] })["wait.mean"].exact).toBeUndefined();
    const tiny = answers({ "wait.mean": [1e-20, 1e-21] })["wait.mean"];
    expect(tiny.exact).toBeUndefined();
    expect(tiny.approximations[0].kind).toBe("upper-bound");
    expect(tiny.approximations[0].value / (1.1e-20 * unit)).toBeCloseTo(1, 12);
  });

  it("does not repeat work that failed", () => {
    let calls = 0;
    const once = lazy(() => ++calls && refuse());
    expect(once).toThrow(Unsolved);
    expect(once).toThrow(Unsolved);
    expect(calls).toBe(1);
  });
});

describe("solveModel", () => {
  it("answers under a custom discipline only what no order changes", () => {
    const custom = solveModel(checkScenario(scenario, { customDiscipline: true }));
    const fifo = solveModel(checkScenario(scenario));
    for (const name of ["system.mean", "wait.mean", "delay.mean"])
      expect(custom.measures[name].exact).toEqual(fifo.measures[name].exact);
    expect(custom.measures["delay.p99"]).toEqual({
      approximations: [],
      reason: expect.stringContaining("order of service"),
    });
    expect([custom.laws.delay.table, custom.laws.system.table]).toEqual([undefined, fifo.laws.system.table]);
  });

  it("lists laws down to 1e-15, with the approximated tail beside", () => {
    const { table, approximations } = solveModel(checkScenario(scenario)).laws.delay;
    const [before, last] = table?.tails.slice(-2) ?? [];
    expect(before).toBeGreaterThan(1e-15);
    expect(last).toBeLessThanOrEqual(1e-15);
    expect(table?.probabilities.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
    expect((approximations[0].tails.at(-1) ?? 0) / last).toBeCloseTo(1, 6);
  });

  it("spends little on a variance that only tells whether a quantity is constant", () => {
    const limit = new WorkLimit();
    const solver: Solver<Model> = {
      method: "costly variances",
      accepts,
      solve: () => ({
        cost: 1,
        moment(_, which) {
          if (which === "variance") limit.spend(1e10, "the variance");
          return rounded(2);
        },
      }),
    };
    const { measures } = solveWith(solver, checkScenario(scenario), limit);
    expect(measures["delay.mean"].exact?.value).toBe(2);
    expect(limit.remaining).toBe(OPERATION_LIMIT);
  });

  it("keeps most of the work limit from a law that nobody named", () => {
    const slow: Solver<Model> = {
      method: "slow",
      accepts,
      solve: (_, limit) => ({
        cost: 1,
        moment: () => rounded(3),
        law() {
          limit.spend(1e10, "the law");
          return constantLaw(3);
        },
      }),
    };
    const solved = (asked: object) => solveWith(slow, checkScenario({ ...scenario, ...asked }));
    expect(solved({}).measures["delay.p99"].reason).toContain("name it in `measures`");
    expect(solved({}).laws.system.reason).toContain("name it in `distributions`");
    expect(solved({ measures: ["delay.p99"] }).measures["delay.p99"].exact?.value).toBe(3);
    expect(solved({ distributions: ["system"] }).laws.system.table?.values).toEqual([0, 1, 2, 3]);
  });

  it("shows the bound of a tiny wait, and not an approximation that lies far above it", async () => {
    // A gap is shorter than the longest service only ten standard deviations below its mean, on a log scale.
    const { measures } = await solve({
      model: "event",
      arrivals: { interarrival: { dist: "lognormal", mean: 30, cv: 0.3 } },
      server: { time: { dist: "uniform", min: 0.5, max: 1.5 } },
    });
    const { analytic, approximations } = measures["wait.mean"];
    expect(approximations.find(({ method }) => method === "Kingman").value).toBeGreaterThan(1e-3);
    expect(analytic.value).toBeLessThan(1e-10);
  });

  it("gives a bound for a wait below its resolution, and lets a cost treat that as 0", async () => {
    const { measures } = await solve({
      model: "event",
      arrivals: { process: "poisson", rate: 1e-9 },
      server: { time: { dist: "lognormal", mean: 1, cv: 0.3 }, batch: { max: 3 } },
      measures: ["queue.mean"],
      derived: { cost: "3 + 10 * queue.mean", magnified: "1e38 * queue.mean" },
    });
    // A customer finds the server busy with a chance of 1e-9, and then waits for over half a service on average.
    const [bound] = measures["queue.mean"].approximations;
    expect(bound.kind).toBe("upper-bound");
    expect(bound.value).toBeGreaterThan(1e-9 ** 2 / 2);
    expect(measures.cost.analytic).toMatchObject({ kind: "exact", value: 3 });
    expect(measures.magnified.analytic.kind).not.toBe("exact");
  });

  it("knows a quantity that never varies", () => {
    const { measures } = solveModel(
      checkScenario({ arrivals: { count: { dist: "bernoulli", p: 0.5 } }, server: { time: 1 } }),
    );
    expect(["wait.mean", "delay.mean", "system.mean"].map((name) => measures[name].constant)).toEqual([
      true,
      true,
      undefined,
    ]);
  });
});
