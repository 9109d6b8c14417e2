import { describe, expect, it } from "vitest";
import { solveWith } from "../../src/analytic/index.js";
import { dbmapOf } from "../../src/analytic/slotted/arrivals/dbmap.js";
import { slottedConservation } from "../../src/analytic/slotted/conservation.js";
import { stability } from "../../src/analytic/stability.js";
import { dot, rowSums, sumOfMatrices } from "../../src/numerics/matrix.js";
import { total } from "../../src/numerics/pmf/index.js";
import { WorkLimit } from "../../src/numerics/work-limit.js";
import { checkScenario } from "../../src/scenario/index.js";
import type { SlottedModel } from "../../src/scenario/model/model.js";

const poisson = (mean: number) => ({ dist: "poisson", mean });
const slotted = (scenario: object) =>
  checkScenario({ arrivals: { count: poisson(0.1) }, server: { time: 1 }, ...scenario }) as SlottedModel;
const line = {
  transitions: [
    [0.9, 0.1],
    [0.3, 0.7],
  ],
  up: [1, 0.2],
};

describe("the stability of a slotted queue", () => {
  it.each([
    [{ time: 4 }, 0.4],
    [{ time: 12, count: 3, availability: 0.5 }, 0.8],
    [{ time: 4, availability: line }, 0.5],
    [{ time: "10 + 2 * n", batch: { max: 5 } }, 0.4],
  ])("has the load of %j", (server, load) => {
    expect(stability(slotted({ server }))).toEqual({ load: expect.closeTo(load, 14), stable: true });
  });

  it("takes a load that only rounding keeps below 1 as unstable", () => {
    const model = slotted({ arrivals: { count: poisson(1 / 49) }, server: { time: 49 } });
    expect(stability(model)).toMatchObject({ stable: false, reason: expect.stringContaining("the load is 1,") });
  });

  it("holds at any load with finite room", () => {
    expect(stability(slotted({ server: { time: 15 } })).reason).toContain("1.5");
    expect(stability(slotted({ server: { time: 15 }, queue: { capacity: 3 } }))).toEqual({ load: 1.5, stable: true });
  });
});

describe("conservation", () => {
  it("gives the line's correlation, but no utilisation where the line has memory", () => {
    const { measures } = solveWith(
      slottedConservation,
      slotted({ server: { time: 4, availability: line }, measures: ["lineCorrelation"] }),
    );
    expect(measures.lineCorrelation.exact?.value).toBeCloseTo(0.9 + 0.7 - 1, 14);
    expect([measures.utilisation.exact, measures.throughput.exact?.value]).toEqual([undefined, 0.1]);
  });
});

describe("arrivals as a D-BMAP", () => {
  it.each([
    [{ classes: { high: { count: poisson(0.2) }, low: { count: poisson(0.3) } } }, 1, 0.5],
    [
      {
        classes: ["high", "low"],
        joint: {
          values: [
            [0, 0],
            [1, 1],
            [2, 0],
          ],
          probabilities: [0.7, 0.2, 0.1],
        },
      },
      1,
      0.6,
    ],
    [
      {
        process: "modulated",
        transitions: [
          [0, 1, 0],
          [0, 0.9, 0.1],
          [0, 0.3, 0.7],
        ],
        counts: [9, 0, poisson(2)],
      },
      2,
      0.5,
    ],
    [{ process: "on-off", sources: 4, burst: 5, rate: 0.8 }, 5, 0.8],
    [{ process: "renewal", interarrival: { dist: "integers", min: 0, max: 5 } }, 5, 0.4],
    [{ process: "renewal", interarrival: { dist: "geometric", mean: 4 } }, 1, 0.25],
    [{ process: "renewal", interarrival: { dist: "geometric", shift: 3, mean: 5 } }, 3, 0.2],
  ])("%j keeps its mass and its rate", (arrivals, phases, rate) => {
    const dbmap = dbmapOf(slotted({ arrivals }).arrivals, new WorkLimit(), 1e-30) ?? expect.unreachable();
    expect(dbmap.phases).toBe(phases);
    for (const sum of rowSums(sumOfMatrices(dbmap.matrices))) expect(sum).toBeCloseTo(1, 13);
    expect(total(dbmap.matrices.map((matrix, n) => n * dot(dbmap.stationary, rowSums(matrix))))).toBeCloseTo(rate, 13);
  });
});
