import { describe, expect, it } from "vitest";
import type { Answer } from "../../../../src/analytic/solver.js";
import { expectClose } from "../../../numerics/close.js";
import { answers as answersTo } from "../../exact.js";
import { poisson, type Scenario } from "./family.js";

const time = { dist: "geometric", shift: 1, mean: "8 + 0.2 * n" };
const example = (rate: number, batch: object = {}): Scenario => ({
  arrivals: poisson(rate),
  server: { time, batch: { max: 10, threshold: 5, startProbability: 0.1, ...batch } },
});

const answers = (scenario: Scenario, ...names: string[]) => answersTo(scenario, names);

const by = (answer: Answer, what: string): number =>
  answer.approximations.find(({ method, kind }) => method.startsWith(what) || kind === what)?.value ?? Number.NaN;

describe("the approximations for a batch server", () => {
  it("give Claeys's example by the dominant pole and in heavy traffic", () => {
    const [queue, wait, system] = answers(example(0.7), "P(queue>100)", "P(wait>40)", "system.mean");
    expectClose(by(queue, "dominant pole"), 4.4104e-4, 2e-5);
    expectClose(by(wait, "dominant pole"), 0.0866, 1e-4);
    expect(wait.approximations).toHaveLength(1);
    expectClose(by(system, "heavy traffic"), 1 / 6, 1e-9);
    expectClose(by(answers(example(0.98), "system.mean")[0], "heavy traffic"), 230.7, 1e-9);
  });

  it("are of first order in light traffic", () => {
    expectClose(by(answers(example(0.01), "system.mean")[0], "light traffic"), 0.204941, 2e-6);
    expectClose(by(answers(example(0.01, { startProbability: 0 }), "system.mean")[0], "light traffic"), 2.088, 1e-6);
  });

  it("bound the wait where no short batch starts", () => {
    const [wait] = answers(example(0.5, { threshold: 10, startProbability: 0 }), "P(wait>20)");
    expectClose(by(wait, "lower-bound"), 0.0954, 6e-4);
    expectClose(by(wait, "upper-bound"), 0.1669, 4e-4);
  });

  it("follow a wait whose tail comes from the start probability", () => {
    const server = { time: 2, batch: { max: 6, threshold: 5, startProbability: 0.05 } };
    const [wait] = answers({ arrivals: poisson(0.05), server }, "P(wait>30)");
    expectClose(by(wait, "dominant pole"), wait.exact?.value ?? 0, 0.01);
  });

  it("meet the far tail of the queue under correlated arrivals, and give nothing else there", () => {
    const arrivals = { process: "on-off", sources: 3, burst: 5, rate: 1 };
    const scenario = { arrivals, server: { time: "1 + ceil(n / 2)", batch: { max: 6, threshold: 3 } } };
    const [queue, wait, system] = answers(scenario, "P(queue>80)", "P(wait>20)", "system.mean");
    expectClose(by(queue, "dominant pole"), queue.exact?.value ?? 0, 1e-5);
    expect([...wait.approximations, ...system.approximations]).toEqual([]);
  });

  it("are withheld where they are negative or do not hold", () => {
    const full = { arrivals: poisson(4.5), server: { time: 1, batch: { max: 5, threshold: 5 } } };
    const quick = (batch: object): Scenario => ({
      ...full,
      server: { time: 1, batch: { max: 5, threshold: 4, ...batch } },
    });
    expect(by(answers(full, "system.mean")[0], "heavy traffic")).toBeNaN();
    for (const scenario of [
      quick({ timeout: 2 }),
      quick({ startProbability: "0.1 * n" }),
      { ...full, queue: { capacity: 30 } },
    ]) {
      expect(answers(scenario, "P(queue>9)", "P(wait>1)").flatMap(({ approximations }) => approximations)).toEqual([]);
    }
  });
});
