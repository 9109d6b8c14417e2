/** The formulas for classes, pre-emption, sizes and failures, against textbook values and against each other. */
import { describe, expect, it } from "vitest";
import { renewalToPhases } from "../../../src/analytic/event/gi/giph1.js";
import { erlangPriority } from "../../../src/analytic/event/markov/mmc-priority.js";
import { birthDeath } from "../../../src/analytic/event/markov/mmck-erlang-a-engset.js";
import { mg1Disciplines } from "../../../src/analytic/event/mg1/disciplines.js";
import { completionTimes } from "../../../src/analytic/event/mg1/interruptions.js";
import { pollaczekKhinchine } from "../../../src/analytic/event/mg1/pollaczek-khinchine.js";
import { expectClose } from "../exact.js";
import { answers, exact, expectExact, exponential, poisson } from "./support.js";

const queueOf = (rate: number, classes: object | undefined, queue: object, server: object) => ({
  arrivals: { ...poisson(rate), ...(classes && { classes }) },
  queue,
  server,
});
const HALVES = { a: 0.5, b: 0.5 };
const OWN_WORK = { time: { a: exponential(0.5), b: { dist: "erlang", phases: 2, mean: 2 } }, speed: 2 };
const preempting = (preempt: string, discipline = "priority") => ({ discipline, preempt });
const isInfinite = (scenario: object, measures: string[]) =>
  answers(scenario, measures).map(({ infinite }) => infinite === true);

describe("two methods for one queue", () => {
  const agree = (scenario: object, measures: string[], one, other) =>
    expectClose(exact(scenario, measures, one), exact(scenario, measures, other), 1e-7, measures);
  const MEANS = ["wait[b].mean", "delay[b].mean", "queue[b].mean", "system.mean", "preemptions[b]"];

  it("agree on FIFO with work by class, by delay cycles and through the mixture", () => {
    const measures = ["P(delay[b]>3)", "delay[a].variance", "P(queue[b]>2)", "P(queue[a]=0)", "system[b].mean"];
    agree(queueOf(1, HALVES, {}, OWN_WORK), measures, mg1Disciplines, pollaczekKhinchine);
    agree(queueOf(1, HALVES, {}, OWN_WORK), ["P(delay[b]>3)"], mg1Disciplines, renewalToPhases);
  });

  it.each(["priority", "lifo"])("agree on %s with resume", (discipline) => {
    const scenario = queueOf(1, HALVES, preempting("resume", discipline), OWN_WORK);
    agree(scenario, [...MEANS, "slowdown[b].mean"], mg1Disciplines, completionTimes);
  });

  it("agree on M/M/1, where fresh work is as good as the rest of the old", () => {
    const [resume, resample] = ["resume", "resample"].map((mode) =>
      queueOf(0.9, { a: 0.3, none: 0, c: 0.3, b: 0.4 }, preempting(mode), { time: exponential(1) }),
    );
    agree(resample, MEANS, erlangPriority, completionTimes);
    agree(resume, ["P(wait[b]>5)", "answeredWithin(1)"], erlangPriority, mg1Disciplines);
  });

  it("agree that restart and resample are the same for constant work", () => {
    const [restart, resample] = ["restart", "resample"].map((mode) =>
      exact(queueOf(0.3, { a: 0.3, c: 0.3, b: 0.4 }, preempting(mode), { time: { a: 1, c: 2, b: 1.5 } }), [
        ...MEANS,
        "slowdown.mean",
      ]),
    );
    expectClose(restart, resample, 1e-9);
  });
});

describe("pre-emption", () => {
  it("gives a constant service the atoms of its completion time", () => {
    // It finds nobody, and meets no higher arrival; or exactly one, before its own 2 units are done.
    expectExact(queueOf(0.4, HALVES, preempting("resume"), { time: { a: 1, b: 2 } }), {
      "P(delay[b]=2)": 0.4 * Math.exp(-0.4),
      "P(delay[b]=3)": 0.4 * 0.4 * Math.exp(-0.6),
    });
  });

  it("gives Borel's law for constant work under LIFO", () => {
    const scenario = queueOf(0.5, undefined, preempting("resume", "lifo"), { time: 1 });
    expectExact(scenario, { "P(delay>2)": 1 - Math.exp(-0.5) - 0.5 * Math.exp(-1), "P(system>2)": 0.125 });
  });

  it("names a class that restarts make unstable below a load of 1, and still solves those above it", () => {
    const scenario = queueOf(0.8, { a: 0.875, b: 0.125 }, preempting("restart"), { time: { a: 0.1, b: 5 } });
    const [high, ...others] = answers(scenario, ["delay[a].mean", "delay[b].mean", "throughput[b]", "utilisation"]);
    expect(high.exact?.value).toBeCloseTo(0.1 + 0.007 / 1.86, 10);
    for (const answer of others)
      expect(answer).toEqual({ approximations: [], reason: expect.stringMatching(/class b/) });
  });

  it("has an infinite wait where restarted work has a mean but no variance", () => {
    const scenario = queueOf(0.6, { a: 5 / 6, b: 1 / 6 }, preempting("restart"), { time: exponential(1) });
    expect(isInfinite(scenario, ["wait[a].mean", "wait[b].mean", "delay.mean"])).toEqual([false, true, true]);
    expectExact(scenario, { "utilisation[b]": 0.2, "preemptions[b]": 1 });
  });
});

describe("shortest first", () => {
  it("serves equal sizes in order of arrival, and never pre-empts for one", () => {
    for (const queue of [{ discipline: "shortest" }, preempting("resume", "shortest")])
      expectExact(queueOf(2.4, undefined, queue, { time: 1, speed: 3 }), { "wait.mean": 2 / 3, "slowdown.mean": 1 });
  });

  it("is priority where each class has one size", () => {
    const measures = ["wait[a].mean", "wait[b].mean", "slowdown.mean"];
    const [shortest, priority] = ["shortest", "priority"].map((discipline) =>
      exact(queueOf(0.49, HALVES, { discipline }, { time: { a: 1, b: 3 } }), measures),
    );
    expectClose(shortest, priority, 1e-9);
  });

  it("has a finite mean under Pareto sizes only with pre-emption", () => {
    const server = { time: { dist: "pareto", shape: 1.5, mean: 1 } };
    for (const discipline of ["fifo", "shortest", "random"])
      expect(isInfinite(queueOf(0.5, undefined, { discipline }, server), ["wait.mean"])).toEqual([true]);
    // From Schrage and Miller's integrals, with the Pareto law's partial moments in closed form.
    expectExact(queueOf(0.5, undefined, preempting("resume", "shortest"), server), { "delay.mean": 1.4013535093 });
  });
});

describe("what follows for a class", () => {
  it("thins the counts of M/M/1 to geometric ones", () => {
    expectExact(queueOf(0.999, { a: 0.01, b: 0.99, none: 0 }, {}, { time: exponential(1) }), {
      "P(system[a]>200)": (0.00999 / 0.01099) ** 201,
      "P(system[b]=0)": 0.001 / (0.001 + 0.999 * 0.99),
      "system[a].variance": 9.99 * 10.99,
      "P(system[none]=0)": 1,
    });
  });

  it("shares out a loss system by load, and adds the orbit to the total delay", () => {
    const server = { time: { a: 1, b: 3 } };
    const truth = { "loss[a]": 2 / 3, "throughput[a]": 1 / 6, "utilisation[b]": 0.5, "P(system[a]=1)": 1 / 6 };
    expectExact(queueOf(1, HALVES, { capacity: 0 }, server), { ...truth, "P(delay[b]=3)": 1, "slowdown.mean": 1 });
    // The M/M/1 retrial queue: the time in the orbit is load / (1 - load) × (service + retry time).
    const retrying = { capacity: 0, retry: { probability: 1, after: exponential(2) } };
    expectExact(queueOf(0.5, HALVES, retrying, { time: exponential(1) }), { "totalDelay[a].mean": 4 });
  });

  it("limits sharing to count + capacity", () => {
    // The weights of 0 to 3 present are 1, 2, 2 and 2.
    const scenario = queueOf(1, HALVES, { discipline: "sharing", capacity: 1 }, { time: { a: 1, b: 3 }, count: 2 });
    const truth = { loss: 2 / 7, utilisation: 5 / 7, "serving[a].mean": 3 / 7, "slowdown[b].mean": 1.2 };
    expectExact(scenario, truth, birthDeath);
  });

  it("gives equal weights the delays of plain sharing, whatever a class without arrivals weighs", () => {
    const server = { time: { a: exponential(0.5), default: exponential(1) } };
    const scenario = queueOf(1, { ...HALVES, none: 0 }, { discipline: "sharing", weights: { none: 9 } }, server);
    expectExact(scenario, { "delay[a].mean": 2, "system[b].mean": 2 });
  });

  it("has an infinite slowdown where exponential work waits", () => {
    const scenario = queueOf(0.5, HALVES, {}, { time: { a: exponential(1), b: 1 } });
    expect(isInfinite(scenario, ["slowdown[a].mean", "slowdown.mean"])).toEqual([true, true]);
    expectExact(scenario, { "slowdown[b].mean": 1.75 });
  });
});

describe("many classes", () => {
  const byClass = (count: number, value: (index: number) => object) =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`c${index}`, value(index)]));

  it("under SRPT fare together as the mixture of their work does", () => {
    const work = byClass(12, (index) => exponential(0.5 + index / 11));
    const queue = { discipline: "shortest", preempt: "resume" };
    const time = { dist: "mixture", of: Object.values(work), weights: Array(12).fill(1 / 12) };
    const [truth] = exact({ arrivals: poisson(0.6), queue, server: { time } }, ["delay.mean"]);
    const arrivals = { classes: byClass(12, () => poisson(0.05)) };
    expectExact({ arrivals, queue, server: { time: work } }, { "delay.mean": truth });
  });

  it("under priority have their means, and the mixture of their laws is refused at once", () => {
    const scenario = {
      arrivals: { classes: byClass(200, () => poisson(0.004)) },
      queue: { discipline: "priority", preempt: "resume" },
      server: { time: { default: exponential(1), c199: exponential(2) } },
    };
    const [last, quantile] = answers(scenario, ["delay[c199].mean", "delay.p99"]);
    expect(last.exact?.value).toBeCloseTo((2 + (0.796 + 0.016) / (1 - 0.804)) / (1 - 0.796), 8);
    expect(quantile.reason).toMatch(/for each class would exceed/);
  });
});
