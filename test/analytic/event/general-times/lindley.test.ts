import { describe, expect, it } from "vitest";
import { lindleyEquation } from "../../../../src/analytic/event/lindley/index.js";
import { bisect } from "../../../../src/numerics/roots.js";
import { answers, exponential, poisson } from "../support.js";

const uniform = (min: number, max: number) => ({ dist: "uniform", min, max });
const queue = (interarrival: unknown, time: unknown) => ({ arrivals: { interarrival }, server: { time } });

/** The truth lies within the stated error, and that is small. */
function expectWithinError(scenario: object, truth: Record<string, number>): void {
  const names = Object.keys(truth);
  for (const [i, { exact, reason }] of answers(scenario, names, lindleyEquation).entries()) {
    const { value, error } = exact ?? expect.unreachable(`${names[i]}: ${reason}`);
    expect(Math.abs(value - truth[names[i]]), names[i]).toBeLessThanOrEqual(error + 1e-14 * value);
    expect(error, names[i]).toBeLessThanOrEqual(1e-6 * Math.max(1, value));
  }
}

describe("Lindley's integral equation", () => {
  it.each([0.3, 0.99])("gives D/M/1 at load %d", (load) => {
    const stop = bisect((x) => -Math.expm1(-x / load) - x, 1e-9, 1);
    expectWithinError(queue(1 / load, exponential(1)), {
      "wait.mean": (1 - stop) / stop,
      "wait.variance": (1 - stop ** 2) / stop ** 2,
      "P(wait>0)": 1 - stop,
      "P(delay>7)": Math.exp(-7 * stop),
      "delay.p99": Math.log(100) / stop,
      "P(work>2)": load * Math.exp(-2 * stop),
      "idlePeriod.mean": (1 / load - 1) / stop,
      "P(idlePeriod>0.005)": -Math.expm1(-stop * (1 / load - 0.005)) / stop,
    });
  });

  it("gives M/D/1 at its kink, and the delay at its jump", () => {
    const [rate, time] = [0.5, Math.SQRT2];
    const idle = 1 - rate * time;
    expectWithinError(
      { arrivals: poisson(rate), server: { time } },
      {
        [`P(wait>${time})`]: 1 - idle * Math.exp(rate * time),
        [`P(delay=${time})`]: idle,
        [`P(delay>${time})`]: 1 - idle,
        [`P(delay>=${time})`]: 1,
        "idlePeriod.variance": 1 / rate ** 2,
      },
    );
  });

  it("gives the Pollaczek-Khinchine mean of a power tail", () => {
    const scenario = { arrivals: poisson(0.3), server: { time: { dist: "pareto", shape: 2.2, min: 1 } } };
    expectWithinError(scenario, { "wait.mean": (0.3 * 11) / (2 * 0.45) });
  });

  it("gives the atoms of a walk that moves by one step up or down", () => {
    const time = { dist: "pmf", values: [0.1, 0.5], probabilities: [0.8, 0.2] };
    expectWithinError(queue(0.3, time), {
      "P(wait=0.4)": 0.75 / 16,
      "P(wait>0.4)": 1 / 64,
      "P(wait>=0.4)": 1 / 16,
      "P(delay>0.5)": 0.8 / 64 + 0.2 / 4,
      "P(idlePeriod=0.2)": 1,
      "idlePeriod.mean": 0.2,
    });
  });

  it("has the idle period of a queue in which nobody waits", () => {
    expectWithinError(queue(uniform(2, 4), uniform(1, 2)), {
      "P(wait>0)": 0,
      "idlePeriod.variance": 5 / 12,
      "P(idlePeriod>2)": 0.25,
    });
  });

  it("declines discrete times whose sums are dense", () => {
    const time = { dist: "empirical", values: [Math.LN2, Math.SQRT2, 0.3, Math.PI / 3, Math.E / 2] };
    const [{ exact, reason }] = answers(queue(1.1, time), ["P(wait>1)"], lindleyEquation);
    expect([exact, reason]).toEqual([undefined, expect.stringContaining("too many such values")]);
  });
});
