import { describe, expect, it } from "vitest";
import { solveModel } from "../../../src/analytic/index.js";
import { classWork } from "../../../src/analytic/slotted/single-server/class-work.js";
import { stability } from "../../../src/analytic/stability.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { replicate } from "../../../src/simulation/index.js";
import { answers, exact, namedOnly } from "../exact.js";

const poisson = (mean: number) => ({ dist: "poisson", mean });
const time = { a: 1, b: { dist: "geometric", shift: 1, mean: 3 }, c: 2 };
const shares = { count: { dist: "geometric", mean: 0.3 }, classes: { a: 0.5, b: 0.3, c: 0.2 } };
const perClass = { classes: { a: { count: poisson(0.2) }, b: { count: poisson(0.08) }, c: { count: poisson(0.05) } } };
const values = [
  [0, 0, 0],
  [2, 1, 0],
  [0, 1, 3],
  [1, 0, 0],
];
const joint = { classes: ["a", "b", "c"], joint: { values, probabilities: [0.82, 0.05, 0.03, 0.1] } };
const COUNTS = ["system[a].mean", "queue[b].mean", "serving[c].mean", "throughput[b]", "utilisation[a]"];
const MEANS = ["wait[a].mean", "wait[b].mean", "delay[c].mean", "delay.mean", "system.mean", "utilisation", ...COUNTS];

/** Each exact value lies within five standard errors of the mean of 16 replications. */
function expectSimulated(scenario: object, measures: string[]): void {
  const model = namedOnly({ ...scenario, measures });
  const solved = solveModel(model).measures;
  const runs = Array.from({ length: 16 }, (_, index) =>
    replicate(model, { seed: 1, stage: "test", index, warmup: 300, length: 8000 }),
  );
  for (const measure of model.measures) {
    const figures = runs.map(({ quantities, scalars }) => {
      if (measure.type !== "scalar") return quantities[measure.quantity.key].mean;
      return scalars[measure.scalar.key].numerator / scalars[measure.scalar.key].denominator;
    });
    const mean = figures.reduce((sum, figure) => sum + figure) / 16;
    const error = Math.sqrt(figures.reduce((sum, figure) => sum + (figure - mean) ** 2, 0) / 15 / 16);
    expect(Math.abs(solved[measure.name].exact?.value - mean), measure.name).toBeLessThanOrEqual(5 * error);
  }
}

describe("service times by class", () => {
  it("give the waits that can be worked out by hand", () => {
    // Both come together, and work 1 + 2. With V the work found, the walk of the work gives E[V] = 3/7.
    const together = {
      values: [
        [0, 0],
        [1, 1],
      ],
      probabilities: [0.9, 0.1],
    };
    const scenario = { arrivals: { classes: ["a", "b"], joint: together }, server: { time: { a: 1, b: 2 } } };
    const [a, b] = exact(scenario, ["wait[a].mean", "wait[b].mean"]);
    expect(a).toBeCloseTo(3 / 7 + 1, 12);
    expect(b).toBeCloseTo(3 / 7 + 0.5, 12);
  });

  it.each(["fifo", "lifo", "random", "priority"])(
    "under %s, match the other solvers where they are equal",
    (discipline) => {
      const same = {
        a: 2,
        b: { dist: "integers", min: 2, max: 2 },
        c: { dist: "mixture", of: [2, 2], weights: [0.5, 0.5] },
      };
      for (const arrivals of [shares, perClass, joint]) {
        const withTime = (time: unknown) => ({ arrivals, queue: { discipline }, server: { time, availability: 0.9 } });
        const waits = ["wait[a].mean", "wait[b].mean", "delay[c].mean", "delay.mean"];
        const common = exact(withTime(2), waits);
        expect(exact(withTime(same), waits, classWork)).toEqual(common.map((value) => expect.closeTo(value, 9)));
      }
    },
  );

  it.each([
    ["fifo", joint],
    ["priority", joint],
    ["priority", shares],
    ["lifo", perClass],
    ["random", joint],
  ])("under %s, agree with the simulator", (discipline, arrivals) => {
    expectSimulated({ arrivals, queue: { discipline }, server: { time } }, MEANS);
  });

  it("are a mixture where classes are drawn by shares and not favoured", () => {
    const scenario = { arrivals: shares, queue: { capacity: 2 }, server: { time, activation: { n: 2 } } };
    expectSimulated(scenario, [...MEANS, "loss[b]", "answeredWithin[b](1)"]);
    expect(answers(scenario, ["delay[b].variance"])[0].exact).toBeUndefined();
  });

  it("count in the load, which may be 1 only if every slot brings the same work", () => {
    const loadOf = (arrivals: object, count: number) =>
      stability(checkScenario({ arrivals, server: { count, time: { a: 1, b: 2 } } }));
    expect(loadOf({ classes: { a: { count: poisson(0.2) }, b: { count: poisson(0.3) } } }, 1).load).toBeCloseTo(
      0.8,
      14,
    );
    expect(loadOf({ classes: { a: { count: 1 }, b: { count: 1 } } }, 3)).toMatchObject({ load: 1, stable: true });
    expect(loadOf({ count: 2, classes: { a: 0.5, b: 0.5 } }, 3)).toMatchObject({ load: 1, stable: false });
  });

  it("leave nothing solved under a custom discipline", () => {
    const model = checkScenario({ arrivals: shares, server: { time } }, { customDiscipline: true });
    expect(solveModel(model).measures["system.mean"].exact).toBeUndefined();
  });
});

describe("counts and scalars by class", () => {
  const serviceLevel = "answeredWithin[b](2)";
  const chain = {
    transitions: [
      [0.9, 0.1],
      [0.3, 0.7],
    ],
    up: [1, 0.5],
  };

  it.each([
    [{ arrivals: joint, queue: { discipline: "priority", capacity: 3 }, server: { time: 2 } }, [serviceLevel]],
    [{ arrivals: perClass, queue: { discipline: "priority" }, server: { time: 2, availability: chain } }, []],
    [{ arrivals: shares, server: { time: 3, batch: { max: 3, threshold: 2 } } }, ["system[a,busy].mean"]],
  ])("agree with the simulator: %j", (scenario, more) => {
    expectSimulated(scenario, [...COUNTS, ...more]);
  });

  it("have no wait for a class that never arrives", () => {
    const arrivals = { ...shares, classes: { a: 0, b: 0.5, c: 0.5 } };
    const model = namedOnly({ arrivals, server: { time: 1, activation: { n: 2 } }, measures: ["wait[a].mean"] });
    expect(solveModel(model).measures["wait[a].mean"].reason).toContain("ever arrives");
  });

  it("are 0 for a class that never arrives", () => {
    const arrivals = { ...shares, classes: { a: 0, b: 0.5, c: 0.5 } };
    expect(exact({ arrivals, server: { time } }, ["system[a].mean", "throughput[a]", "utilisation[a]"])).toEqual([
      0, 0, 0,
    ]);
  });
});
