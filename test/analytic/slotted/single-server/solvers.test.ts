import { describe, expect, it } from "vitest";
import { solveModel } from "../../../../src/analytic/index.js";
import { singleServerMoments } from "../../../../src/analytic/slotted/single-server/closed-forms.js";
import { embeddedCycle } from "../../../../src/analytic/slotted/single-server/cycle-solver.js";
import { taggedCustomer } from "../../../../src/analytic/slotted/single-server/tagged-customer.js";
import { workWalk } from "../../../../src/analytic/slotted/single-server/unfinished-work.js";
import { checkScenario } from "../../../../src/scenario/index.js";
import { someCases } from "../../cases.js";
import { exact, expectClose } from "../../exact.js";

const cases = someCases("single-server");
const poisson = (mean: number) => ({ dist: "poisson", mean });
const geometric = (mean: number) => ({ dist: "geometric", shift: 1, mean });
const ownCounts = {
  classes: {
    high: { count: { dist: "binomial", trials: 3, mean: 0.08 } },
    low: { count: { dist: "binomial", trials: 2, mean: 0.1 } },
  },
};

describe("the reference cases", () => {
  it.each(cases)("$id", ({ scenario, expect: truth, tolerance = 0, absolute }) => {
    expectClose(exact(scenario, Object.keys(truth)), Object.values(truth), tolerance, Object.keys(truth), absolute);
  });
});

it("finds that nobody waits under reservation if at most one customer comes in each service", () => {
  const arrivals = { count: { dist: "bernoulli", p: 0.17 }, classes: { high: 0.9, low: 0.1 } };
  const scenario = { arrivals, queue: { discipline: "reservation", reservations: 4 }, server: { time: 1 } };
  expect(exact(scenario, ["wait[low].mean", "wait.variance"], workWalk)).toEqual([0, 0]);
});

describe("two routes to the same figures", () => {
  it.each([geometric(3), 3, { dist: "poisson", shift: 1, mean: 3 }])(
    "the unfinished work and the embedded chain, far into the tail: %j",
    (time) => {
      const scenario = { arrivals: { count: poisson(0.25) }, server: { time } };
      const measures = ["P(wait=0)", "P(delay>30)", "P(delay>700)", "delay.p99.99", "delay.variance"];
      expectClose(exact(scenario, measures, workWalk), exact(scenario, measures, embeddedCycle), 1e-9, measures);
    },
  );

  it.each(["fifo", "lifo", "priority", "random"])(
    "closed-form moments and those of the distributions under %s",
    (discipline) => {
      const scenario = { arrivals: ownCounts, queue: { discipline }, server: { time: geometric(2) } };
      const variances = discipline === "random" ? [] : ["wait[high].variance", "delay[low].variance", "wait.variance"];
      const measures = ["wait[high].mean", "delay[low].mean", "wait.mean", ...variances];
      const byLaw = exact(scenario, measures, discipline === "random" ? taggedCustomer : workWalk);
      expectClose(exact(scenario, measures, singleServerMoments), byLaw, 1e-9, measures);
    },
  );

  it.each([{ discipline: "lifo" }, { discipline: "priority" }, { discipline: "reservation" }])(
    "unlimited capacity and one that is hardly ever reached: %j",
    (queue) => {
      const scenario = { arrivals: ownCounts, server: { time: geometric(1.3) } };
      const measures = ["wait[high].mean", "wait[low].variance", "P(wait[high]>2)", "P(delay[low]>6)", "P(wait>3)"];
      expectClose(
        exact({ ...scenario, queue }, measures),
        exact({ ...scenario, queue: { ...queue, capacity: 18 } }, measures),
        1e-8,
        measures,
      );
    },
  );

  it.each([60, 5000])("%i reservations are as good as priority", (reservations) => {
    const scenario = { arrivals: ownCounts, server: { time: 3 } };
    const measures = ["wait[high].mean", "wait[low].mean", "P(wait[high]>5)", "P(wait[low]>50)"];
    const byPriority = exact({ ...scenario, queue: { discipline: "priority" } }, measures);
    expectClose(
      exact({ ...scenario, queue: { discipline: "reservation", reservations } }, measures),
      byPriority,
      1e-8,
      measures,
    );
  });

  it.each(["fifo", "lifo", "priority"])("answeredWithin counts the lost as unanswered under %s", (discipline) => {
    const scenario = { arrivals: ownCounts, queue: { discipline, capacity: 2 }, server: { time: 5 } };
    const [answered, inTime, loss] = exact(scenario, ["answeredWithin(4.5)", "P(wait<=4)", "loss"]);
    expectClose([answered], [inTime * (1 - loss)], 1e-12);
  });

  it("class means under lifo with activation average to the mean by Little's law", () => {
    const scenario = {
      arrivals: ownCounts,
      queue: { discipline: "lifo" },
      server: { time: 3, activation: { n: 4, t: 9, setup: 2, shutdown: 5 } },
    };
    const [high, low, all] = exact(scenario, ["wait[high].mean", "wait[low].mean", "wait.mean"]);
    expectClose([(0.08 * high + 0.1 * low) / 0.18], [all], 1e-10);
  });
});

describe("Bernoulli arrivals and geometric service, where the distributions are geometric", () => {
  const scenario = (p: number, mean: number) => ({
    arrivals: { count: { dist: "bernoulli", p } },
    server: { time: geometric(mean) },
  });

  it.each([
    [0.3, 2, 1500],
    [0.49995, 2, 200000],
    [0.0005, 1000, 50000],
  ])("rate %d, mean time %d: P(delay>%d)", (p, mean, k) => {
    const decay = (1 - 1 / mean) / (1 - p);
    expectClose(exact(scenario(p, mean), [`P(delay>${k})`, "delay.mean"]), [decay ** k, 1 / (1 - decay)], 1e-7);
  });

  it.each([
    [0.3, 270],
    [0.5, 3000],
    [0.9, 3000],
  ])("rate %d with capacity %d", (p, capacity) => {
    // A birth-death chain on 0..capacity + 1. At the top no arrival is accepted, so the way down is likelier.
    const ratio = p / (1 - p);
    const fromTop = Array.from({ length: capacity }, (_, below) => ratio ** -below / p);
    const empty = (fromTop[capacity - 1] * 0.5) / ratio;
    const loss = 1 / (1 + empty + fromTop.reduce((a, b) => a + b));
    expectClose(exact({ ...scenario(p, 2), queue: { capacity } }, ["loss"]), [loss], 1e-9);
  });
});

describe("approximations", () => {
  const solved = (scenario: object, measure: string) =>
    solveModel(checkScenario({ ...scenario, measures: [measure] })).measures[measure];

  it.each([
    ["fifo", "P(delay>150)"],
    ["fifo", "P(wait=150)"],
    ["fifo", "P(system>=60)"],
    ["fifo", "P(queue>60)"],
    ["reservation", "P(delay[high]>400)"],
    ["reservation", "P(delay[low]>400)"],
    ["reservation", "P(wait>400)"],
  ])("the dominant pole becomes exact in the tail: %s, %s", (discipline, measure) => {
    const { exact, approximations } = solved(
      { arrivals: ownCounts, queue: { discipline }, server: { time: geometric(4) } },
      measure,
    );
    expectClose([approximations[0].value], [exact?.value ?? Number.NaN], 1e-6);
  });

  it("the fluid delay is half the time to fill up", () => {
    const { approximations } = solved(
      { arrivals: { count: poisson(0.25) }, server: { time: 1, activation: { n: 40 } } },
      "delay.mean",
    );
    expect(approximations).toEqual([{ value: 80, kind: "approximation", method: "fluid flow" }]);
  });
});
