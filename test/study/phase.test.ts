import { expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { simulateStudy } from "../../src/study/index.js";
import { inlineRunner } from "../../src/workers/inline.js";

it("starts renewal gaps on a lattice in the same phase on both sides", async () => {
  // Customers come at the ends of even slots, and the server is available in odd ones: the k-th of a slot stays 2k - 1.
  const model = checkScenario({
    arrivals: { process: "renewal", interarrival: { dist: "pmf", values: [0, 100], probabilities: [0.5, 0.5] } },
    server: {
      time: 1,
      availability: {
        transitions: [
          [0, 1],
          [1, 0],
        ],
        up: [1, 0],
      },
    },
    run: { length: 1e5 },
  });
  const { analytic, simulation, verdict } = (await simulateStudy(model, { runner: inlineRunner() })).measures[
    "delay.mean"
  ];
  expect(analytic.value).toBeCloseTo(3, 6);
  expect(simulation.estimate).toBeCloseTo(3, 0.8);
  expect(verdict).toBe("agrees");
});
