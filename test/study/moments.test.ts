/** Raw moments, autocorrelations, a chain's initial distribution and the dominant pole, on both sides. */
import { describe, expect, it } from "vitest";
import { tailLaw } from "../../src/analytic/shared/laws.js";
import { checkedMoment, momentFromTail } from "../../src/analytic/shared/raw-moments.js";
import { rounded } from "../../src/analytic/shared/values.js";
import { singleQueue } from "../../src/analytic/slotted/single-server/queue.js";
import { TruncatedQueue, Truncations } from "../../src/analytic/slotted/single-server/truncation.js";
import { distribution } from "../../src/distributions/index.js";
import { WorkLimit } from "../../src/numerics/work-limit.js";
import { approximationsText } from "../../src/report/figures.js";
import { Units } from "../../src/report/html/units.js";
import { checkScenario } from "../../src/scenario/index.js";
import { NO_VALUE, PairSums, Sequence } from "../../src/simulation/recorders/sequences.js";
import { simulateStudy, solveStudy } from "../../src/study/index.js";
import { answers, expectClose, expectExact, namedOnly } from "../analytic/exact.js";
import { limitedRunner } from "./support.js";

const exponential = (mean = 1) => ({ dist: "exponential", mean });
const queue = (time, keys = {}) => ({
  model: "event",
  arrivals: { process: "poisson", rate: 0.5 },
  server: { time },
  ...keys,
});
const options = { runner: limitedRunner(1e7) };
const simulated = async (scenario, length) =>
  (await simulateStudy(namedOnly({ ...scenario, run: { length, replications: 16, confidence: 0.999 } }), options))
    .measures;

function expectCovered({ simulation }, truth: number, width: number): void {
  expect(simulation.low).toBeLessThanOrEqual(truth);
  expect(simulation.high).toBeGreaterThanOrEqual(truth);
  expect(simulation.high - simulation.low).toBeLessThan(width);
}

describe("a raw moment", () => {
  const request = (order) => ({ order, integerValued: false, limit: new WorkLimit() });

  it("is exact by formula", () => {
    expectExact(queue(1), { "wait.moment(1)": 0.5, "wait.moment(2)": 5 / 6, "wait.moment(3)": 2 });
    // In M/M/1 at load 0.5 the delay is exponential with mean 2, and the moments of the count are the Fubini numbers.
    expectExact(queue(exponential()), { "delay.moment(8)": 40320 * 256, "system.moment(5)": 541 });
    // The third moment of the busy period is 6 (1 + load) / (1 - load)^5.
    expectExact(queue(exponential(), { queue: { discipline: "lifo", preempt: "resume" } }), { "delay.moment(3)": 288 });
  });

  it("of the delay of long jobs is that of the wait plus their work", () => {
    // The wait has the moments 1, 4 and 24. The work is 1 plus an exponential time, with the moments 2, 5 and 16.
    expectExact(queue(exponential()), { "delay[work>1].moment(3)": 24 + 3 * 4 * 2 + 3 * 1 * 5 + 16 });
  });

  it("allows for the rest of a wait that was followed for less than one service", () => {
    const model = checkScenario({ arrivals: { count: { dist: "poisson", mean: 0.0005 } }, server: { time: 1000 } });
    const single = singleQueue(model);
    const truncations = new Truncations(single, new WorkLimit(), (sums) => new TruncatedQueue(single, sums));
    const head = truncations.law(() => ({ masses: Float64Array.of(0.5), beyond: rounded(0.5) }));
    // This is nearly M/D/1 at load 0.5, where the third moment of the wait is twice the cube of the service time.
    const { value, error } = head.moment({ ...request(3), integerValued: true });
    expect(Math.abs(value - 2e9)).toBeLessThan(error);
  });

  it("is not called exact merely because a short time makes it tiny", () => {
    const scenario = queue(
      { dist: "weibull", mean: 1e-4, shape: 0.8 },
      { arrivals: { process: "poisson", rate: 5000 }, queue: { capacity: 5 } },
    );
    const [{ exact }] = answers(scenario, ["wait.moment(8)"]);
    expect(exact ? exact.error / exact.value : 0).toBeLessThanOrEqual(1e-4);
  });

  it("is read from a tail that has a jump beside the end of a panel", () => {
    const tail = (x) => rounded(0.5 * Math.exp(-x) + (x < 1.0001 ? 0.5 : 0));
    const { value, error } = momentFromTail({ mean: () => rounded(1), tail }, request(4));
    expect(Math.abs(value - 12 - 0.5 * 1.0001 ** 4)).toBeLessThanOrEqual(error);
    expect(error).toBeLessThan(1e-6);
  });

  it("is refused if the variance shows mass that the tail does not resolve", () => {
    const tail = (x) => rounded(Math.exp(-x), 0, 1e-13);
    const law = tailLaw({ mean: () => rounded(1), variance: () => rounded(1.01), tail });
    expect(() => checkedMoment(law, rounded(2.01), request(3))).toThrow(/not resolved/);
  });

  it("of a bounded Pareto time keeps its digits at a high order", () => {
    const [shape, max] = [20, 30];
    const truth = ((shape / (shape - 9)) * (1 - max ** (9 - shape))) / (1 - max ** -shape);
    expectClose([distribution({ dist: "pareto", shape, min: 1, max }).moment(9)], [truth], 1e-11);
  });

  it("is infinite, or has no valid interval, under a heavy tail", async () => {
    const scenario = queue({ dist: "pareto", shape: 4.5, mean: 1 }, { measures: ["wait.moment(3)", "wait.moment(4)"] });
    const found = await simulated(scenario, 500);
    expect(found["wait.moment(4)"]).toMatchObject({ infinite: true, simulation: null, analytic: null });
    expect(found["wait.moment(3)"]).toMatchObject({ analytic: { kind: "exact" }, simulation: { reliable: false } });
  });

  it("is simulated from the values themselves, in the scenario's unit", async () => {
    const arrivals = { process: "renewal", interarrival: "1s" };
    const found = await simulated(queue("123.4ms", { unit: "ms", arrivals, measures: ["delay.moment(5)"] }), 1e5);
    expectClose([found["delay.moment(5)"].simulation.estimate], [123.4 ** 5], 1e-12);
    expect(new Units({ model: "event", unit: "ms" }).of("delay.moment(5)")).toBe("ms, to the power 5");
  });
});

describe("an autocorrelation", () => {
  const gaps = (arrivals) => ({ model: "event", arrivals, server: { count: "unlimited", time: 1 } });
  const at = (lag) => `interarrival.autocorrelation(${lag})`;

  it("of the gaps is exact", () => {
    expectExact(gaps({ process: "periodic", sources: 5, period: 5 }), { [at(5)]: 1, [at(7)]: -0.25 });
    expectExact(gaps({ process: "poisson", rate: 2 }), { [at(1)]: 0 });
    // In pairs, every other gap is 0: the mean is 1/2, the variance 3/4, and the mean product 0 or 1/2.
    expectExact(gaps({ process: "poisson", rate: 1, batch: 2 }), { [at(1)]: -1 / 3, [at(2)]: 1 / 3 });
    expect(answers(gaps({ process: "renewal", interarrival: 2 }), [at(1)])[0].reason).toMatch(/all equal/);
  });

  it("pairs values in the order of arrival, and skips customers who have none", () => {
    const sums = new PairSums(1);
    const sequence = new Sequence([sums], undefined);
    for (const customer of [0, 1, 2, 3, 4]) sequence.arrived(customer, 0, customer > 0 && customer < 4);
    for (const [customer, value] of [4, 3, 2, 1, 0].map((one) => [one, [9, 1, NO_VALUE, 3, 8][one]]))
      sequence.ended(customer, value);
    expect(sums.tally()).toMatchObject({ count: 2, meanX: 2, meanY: 5.5, xy: 5 });
    expect(sums.unpaired).toBe(0);
  });

  it("is simulated for waits, for gaps near 0, and across the periods of short runs", async () => {
    // By Lindley's recursion, successive waits in M/M/1 at load 0.5 have the correlation 7/9.
    const found = await simulated(queue(exponential(), { measures: ["wait.autocorrelation(1)", at(3)] }), 1e4);
    expectCovered(found["wait.autocorrelation(1)"], 7 / 9, 0.1);
    expectCovered(found[at(3)], 0, 0.05);
    const periodic = { ...gaps({ process: "periodic", sources: 3, period: 5 }), measures: [at(13)] };
    expectCovered((await simulated(periodic, 500))[at(13)], -0.5, 0.2);
  });
});

it.each([
  ["wait.moment", /needs its order/],
  ["wait.moment(2.5)", /integer from 1 to 8/],
  ["wait.autocorrelation(0)", /integer from 1 to/],
  ["system.autocorrelation(1)", /has no autocorrelation/],
])("refuses %s", (measure, message) => {
  expect(() => checkScenario(queue(1, { measures: [measure] }))).toThrow(message);
});

describe("a chain that starts from a distribution", () => {
  const chain = (start) => ({
    model: "event",
    chain: {
      transitions: [
        [1, 0],
        [0, 1],
      ],
      start,
    },
  });

  it("draws a state for each path", async () => {
    const found = await simulated({ ...chain([0.3, 0.7]), observe: { time: 2 }, measures: ["P(state=0)"] }, 1000);
    expectCovered(found["P(state=0)"], 0.3, 0.05);
  });

  it("is refused if the distribution is none, or reaches two closed classes", () => {
    expect(() => checkScenario(chain([0.5, 0.4]))).toThrow(/sum/);
    expect(() => checkScenario(chain([1]))).toThrow(/1 entries for 2 states/);
    expect(() => checkScenario(chain([0.5, 0.5]))).toThrow(/reducible/);
    expectExact(chain([0, 1]), { "state.mean": 1 });
  });
});

it("gives the dominant pole of Claeys's Table 5.1", async () => {
  const server = {
    time: { dist: "geometric", shift: 1, mean: "8 + 0.2 * n" },
    batch: { max: 10, threshold: 5, startProbability: 0.05 },
  };
  const arrivals = { process: "independent", count: { dist: "poisson", mean: 0.9 } };
  const scenario = { model: "slotted", arrivals, server, measures: ["P(queueingWait>75)"] };
  const { measures } = await solveStudy(namedOnly(scenario), { runner: limitedRunner(1e9) });
  expectClose([measures["P(queueingWait>75)"].approximations[0].pole], [1.019517053498], 1e-12);
  expect(approximationsText(measures["P(queueingWait>75)"])).toContain("dominant pole 1.019517,");
});
