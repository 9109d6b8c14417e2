import { expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { simulateStudy } from "../../src/study/index.js";
import { inlineRunner } from "../../src/workers/inline.js";

const run = (scenario) =>
  simulateStudy(checkScenario({ ...scenario, run: { length: 3000 } }), { runner: inlineRunner() });
const lifo = (capacity) => ({ discipline: "lifo", capacity });

it.each([
  // Each slot admits one, who is served at once; the first four stay.
  ["a buffer that stays full", { arrivals: { count: 2 }, queue: lifo(5), server: { time: 1 } }],
  // Each burst fills the buffer, and the four newest leave; the first three stay.
  [
    "a remainder below the threshold",
    {
      arrivals: { count: { dist: "pmf", values: [0, 11], probabilities: [0.7, 0.3] } },
      queue: lifo(7),
      server: { time: 1, batch: { max: 4, threshold: 4 } },
    },
  ],
])("takes no mean wait from Little's law for %s under lifo", async (_, scenario) => {
  const { measures, verdict } = await run(scenario);
  expect(measures["wait.mean"]).toMatchObject({ simulation: { estimate: 0 }, analytic: null });
  expect(measures["delay.mean"].reason).toContain("never empties");
  expect(measures["system.mean"].analytic.kind).toBe("exact");
  expect(verdict).toBe("agrees");
});

it("warns where the queue empties too seldom for a run to see, and rejects no exact value", async () => {
  const { measures, verdict, warnings } = await run({
    model: "event",
    arrivals: { process: "poisson", rate: 2 },
    queue: lifo(25),
    server: { time: { dist: "exponential", mean: 1 } },
  });
  // M/M/1/26 at load 2 holds 25 on average, and serves at rate 1.
  expect(measures["delay.mean"].analytic.value).toBeCloseTo(25, 4);
  expect(measures["delay.mean"].simulation.high).toBeLessThan(20);
  expect(warnings.join()).toContain("the queue never emptied");
  expect(verdict).not.toBe("disagrees");
});

it("keeps the mean wait where the queue does empty", async () => {
  const { measures, warnings } = await run({
    arrivals: { count: { dist: "poisson", mean: 1.1 } },
    queue: lifo(3),
    server: { time: 1 },
  });
  expect(measures["wait.mean"].verdict).toBe("agrees");
  expect(warnings.join()).not.toContain("never emptied");
});
