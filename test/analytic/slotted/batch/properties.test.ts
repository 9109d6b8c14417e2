import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { analysisOf } from "../../../../src/analytic/slotted/batch/analysis.js";
import type { BatchModel } from "../../../../src/analytic/slotted/batch/station.js";
import { pmfMoment, total } from "../../../../src/numerics/pmf/index.js";
import { sumOfSequence } from "../../../../src/numerics/structured/geometric-tail.js";
import { WorkLimit } from "../../../../src/numerics/work-limit.js";
import { checkScenario } from "../../../../src/scenario/index.js";
import { simulateStudy } from "../../../../src/study/index.js";
import { inlineRunner } from "../../../../src/workers/inline.js";
import { expectClose } from "../../../numerics/close.js";
import { answers, expectConsistent } from "../../exact.js";
import { batchServers, batchServersWithCapacity, exact, modelOf, poisson, type Scenario } from "./family.js";

const CONTENTS = ["system.mean", "system.variance", "P(queue>2)", "utilisation"];
const WAITS = ["wait.mean", "wait.variance", "P(wait>3)", "delay.variance"];

function forAll(scenarios: fc.Arbitrary<Scenario>, numRuns: number, check: (scenario: Scenario) => void): void {
  fc.assert(fc.property(scenarios, check), { seed: 4, numRuns, endOnFailure: true });
}

const withBatch = (scenario: Scenario, batch: object): Scenario => ({
  ...scenario,
  server: { ...scenario.server, batch },
});

/** Figures too small to resolve count as 0. */
function figures(scenario: Scenario, names: readonly string[]): number[] {
  return answers(scenario, names).map(({ exact, approximations }) => exact?.value ?? approximations[0].value);
}

function expectSame(actual: readonly number[], expected: readonly number[]): void {
  expect(actual).toHaveLength(expected.length);
  for (const [i, value] of actual.entries()) expectClose(1e-3 + value, 1e-3 + expected[i], 1e-8);
}

describe("a batch server", () => {
  it("obeys Little's law, and puts a customer in a batch of n in proportion to n", () => {
    forAll(batchServersWithCapacity, 20, (scenario) => {
      const analysis = analysisOf(modelOf(scenario) as BatchModel, new WorkLimit())();
      const { pmfs, throughput } = analysis.contents;
      const meanOf = (pmf: () => Float64Array): number => pmfMoment(pmf());
      const { wait, delay, queueingWait, postponingWait } = analysis.waitPmfs;
      expectSame([throughput * meanOf(wait), throughput * meanOf(delay)], [meanOf(pmfs.queue), meanOf(pmfs.system)]);
      expectSame([meanOf(queueingWait) + meanOf(postponingWait)], [meanOf(wait)]);
      const biased = pmfs.batchSize().map((share, size) => (size * share) / meanOf(pmfs.batchSize));
      const ownBatch = Float64Array.from(analysis.waits().others(), (rates) => total(rates) / throughput);
      ownBatch[analysis.station.max] += sumOfSequence(analysis.waits().prompt) / throughput;
      expectSame([...ownBatch], [...biased]);
    });
  });

  it("is the plain queue with a batch of one", () => {
    for (const time of [2, { dist: "geometric", shift: 1, mean: 2.5 }, { dist: "integers", min: 1, max: 4 }]) {
      const plain = { arrivals: { count: { dist: "binomial", trials: 3, p: 0.1 } }, server: { time } };
      const names = [...CONTENTS, ...WAITS, "P(delay>60)"];
      expectSame(exact(withBatch(plain, { max: 1, threshold: 1 }), names), figures(plain, names));
    }
  });

  it("starts at once with a timeout of 0", () => {
    forAll(batchServers, 20, (scenario) => {
      const { max } = scenario.server.batch as { max: number };
      const [timed, eager] = [
        { max, timeout: 0 },
        { max, threshold: 1 },
      ].map((batch) => withBatch(scenario, batch));
      expectSame(figures(timed, [...CONTENTS, ...WAITS]), figures(eager, [...CONTENTS, ...WAITS]));
    });
  });

  it("sees independent arrivals in a D-BMAP with one state, or with two that are alike", () => {
    const probabilities = [0.6, 0.3, 0, 0.1];
    const server = { time: "1 + n", batch: { max: 4, threshold: 3, timeout: 4, startProbability: 0.1 } };
    const names = [...CONTENTS, ...WAITS, "postponingWait.variance"];
    const truth = exact({ arrivals: { count: { dist: "pmf", values: [0, 1, 2, 3], probabilities } }, server }, names);
    const one = probabilities.map((p) => [[p]]);
    const two = probabilities.map((p) => [
      [0.9 * p, 0.1 * p],
      [p, 0],
    ]);
    for (const matrices of [one, two])
      expectSame(exact({ arrivals: { process: "dbmap", matrices }, server }, names), truth);
  });

  it("has the same figures by the finite chain when the capacity is never reached", () => {
    const light = fc
      .tuple(batchServers, fc.constantFrom(0.05, 0.1))
      .map(([{ server }, rate]) => ({ arrivals: poisson(rate), server }));
    forAll(
      light.filter(({ server }) => (server.batch as { max: number }).max > 2),
      12,
      (scenario) => {
        const names = [
          ...CONTENTS,
          "leftBehind.variance",
          "queueingWait.variance",
          "postponingWait.variance",
          ...WAITS,
        ];
        expectSame(figures({ ...scenario, queue: { capacity: 40 } }, names), figures(scenario, names));
      },
    );
  });

  it("is never contradicted by its simulation", async () => {
    const measures = [
      "queue.variance",
      "leftBehind.mean",
      "batchRate",
      "postponingWait.mean",
      "P(wait>2)",
      "delay.variance",
    ];
    for (const scenario of fc.sample(batchServersWithCapacity, { seed: 4, numRuns: 10 })) {
      const model = checkScenario({ ...scenario, measures, run: { budget: 2e5 } });
      expectConsistent(await simulateStudy(model, { runner: inlineRunner() }));
    }
  });
});
