/** Planted errors: each must end in `disagrees`, and the same scenario without it in `agrees`. */
import { expect, it } from "vitest";
import { distribution } from "../../src/distributions/index.js";
import { checkScenario } from "../../src/scenario/index.js";
import { replicate } from "../../src/simulation/index.js";
import { simulateStudy } from "../../src/study/index.js";
import { inlineRunner } from "../../src/workers/inline.js";

const honest = inlineRunner();
const poisson = (mean) => ({ dist: "poisson", mean });

async function withFault(scenario, { solve = (answers) => answers, simulate = replicate }) {
  const model = checkScenario(scenario);
  const run = async (job) => ({
    status: "done",
    output:
      job.type === "solve"
        ? solve((await honest.run(job)).output)
        : job.replications.map((replication) => simulate(job.model, replication)),
  });
  expect((await simulateStudy(model, { runner: honest })).verdict).toBe("agrees");
  const result = await simulateStudy(model, { runner: { ...honest, run } });
  expect(result.verdict).toBe("disagrees");
  return result;
}

const changed = (name, change) => (answers) => {
  const { exact, ...rest } = answers.measures[name];
  return {
    ...answers,
    measures: { ...answers.measures, [name]: { ...rest, exact: { ...exact, value: change(exact.value) } } },
  };
};

// Only a mean that is named, or delay.mean, is simulated to the 1% that can single it out.
it("catches an exact mean that is 2% off", async () => {
  const scenario = { arrivals: { count: poisson(0.12) }, server: { time: { dist: "geometric", shift: 1, mean: 3 } } };
  const { measures } = await withFault(
    { ...scenario, measures: ["system.mean"] },
    { solve: changed("system.mean", (value) => 1.02 * value) },
  );
  expect(measures["system.mean"].verdict).toBe("disagrees");
  expect(measures["delay.mean"].verdict).toBe("agrees");
});

const w1 = { arrivals: { count: poisson(0.3) }, server: { time: { dist: "geometric", shift: 1, mean: 3 } } };

it("catches an exact mean that is 1% off at load 0.9, with the default settings", async () => {
  const { measures } = await withFault(w1, { solve: changed("delay.mean", (value) => 1.01 * value) });
  expect(measures["delay.mean"].verdict).toBe("disagrees");
});

it("catches a sampler whose mean is 0.5% off, although the controls correct for it", async () => {
  const faulty = checkScenario(w1);
  distribution(faulty.server.time).sampler = distribution({ dist: "geometric", shift: 1, mean: 2.015 }).sampler;
  const { measures, checks } = await withFault(w1, { simulate: (_, replication) => replicate(faulty, replication) });
  expect(checks["control(service)"].verdict).toBe("disagrees");
  expect(checks["control(arrivals)"].verdict).toBe("agrees");
  expect(measures["delay.mean"]).toMatchObject({
    verdict: "disagrees",
    reason: expect.stringMatching(/do not follow their distribution/),
  });
});

// The mean delay is 110 slots, and its plain interval several slots wide.
const highLoad = {
  arrivals: { count: { dist: "bernoulli", p: 0.045 } },
  server: { time: 20 },
  run: { precision: 0.1, controls: false },
};
const oneSlotLate =
  (...keys) =>
  (model, replication) => {
    const tallies = replicate(model, replication);
    const late = keys.map((key) => [key, { ...tallies.quantities[key], mean: tallies.quantities[key].mean + 1 }]);
    return { ...tallies, quantities: { ...tallies.quantities, ...Object.fromEntries(late) } };
  };

it("catches a delay that is one slot off, where its interval hides that", async () => {
  const { measures, checks } = await withFault(highLoad, { simulate: oneSlotLate("delay") });
  const { low, high } = measures["delay.mean"].simulation;
  expect(high - low).toBeGreaterThan(2);
  expect(checks["delay.mean-wait.mean"].verdict).toBe("disagrees");
  expect(measures["delay.mean"].verdict).toBe("disagrees");
});

it("catches wait and delay both one slot off, by Little's law", async () => {
  const { checks } = await withFault(highLoad, { simulate: oneSlotLate("wait", "delay") });
  expect(checks["system.mean/(throughput*delay.mean)"].verdict).toBe("disagrees");
});

it("catches arrivals of one slot that join by class rather than at random", async () => {
  const byClassWithinSlot = () => {
    const waiting = [];
    return {
      add(customer, rank, now) {
        waiting.push({ customer, rank, now });
        waiting.sort((first, second) => first.now - second.now || first.rank - second.rank);
      },
      take: () => waiting.shift().customer,
    };
  };
  const { measures } = await withFault(
    { arrivals: { count: poisson(0.5), classes: { high: 0.5, low: 0.5 } }, server: { time: 1 } },
    {
      simulate: (model, run) =>
        replicate({ ...model, queue: { discipline: "custom" } }, run, { customQueue: byClassWithinSlot }),
    },
  );
  expect(measures["delay[high].mean"].verdict).toBe("disagrees");
});

it.each([
  ["an activation timer", { time: 1, activation: { n: 20, t: 30 } }, { activation: { n: 20, t: 31 } }],
  [
    "a batch timeout",
    { time: 2, batch: { max: 16, timeout: 20 } },
    { batch: { max: 16, threshold: 16, startProbability: 0, timeout: 21 } },
  ],
])("catches %s that fires one slot late", async (_, server, late) => {
  const { measures } = await withFault(
    { arrivals: { count: poisson(0.4) }, server },
    { simulate: (model, run) => replicate({ ...model, server: { ...model.server, ...late } }, run) },
  );
  expect(measures["wait.mean"].verdict).toBe("disagrees");
});
