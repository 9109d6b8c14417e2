import { describe, expect, it } from "vitest";
import { solveWith } from "../../../src/analytic/index.js";
import { networkChain } from "../../../src/analytic/network/chain/index.js";
import { productForm } from "../../../src/analytic/network/product-form/index.js";
import { WorkLimit } from "../../../src/numerics/work-limit.js";
import { answers, exact, expectClose, expectExact, namedOnly } from "../exact.js";

const exponential = (mean) => ({ dist: "exponential", mean });
const erlang = (mean) => ({ dist: "erlang", phases: 2, mean });
const at = (time, keys = {}, server = {}) => ({ server: { time, ...server }, ...keys });
const open = (rate, path?) => ({ process: "poisson", rate, ...(path && { path }) });
const closed = (sources, idle, path?) => ({ process: "finite", sources, idle, ...(path && { path }) });
const blocking = (capacity) => ({ capacity, whenFull: "block" });
const unlimited = { count: "unlimited" };
const expectChain = (arrivals, stations, truth) => expectExact({ arrivals, stations }, truth, networkChain);
const reasonFor = (arrivals, stations, measure) => answers({ arrivals, stations }, [measure], networkChain)[0].reason;

describe("the Markov chain of a network", () => {
  it("agrees with product form for classes that change, paths and replicas", () => {
    const scenario = {
      arrivals: {
        classes: {
          a: closed(1, erlang(2), ["cpu", { to: "disk", times: { dist: "geometric", mean: 1.5 }, probability: 0.5 }]),
          b: closed(1, 0, ["relabel", "disk"]),
        },
      },
      stations: {
        cpu: at({ a: erlang(0.3), b: exponential(0.6) }, { queue: { discipline: "sharing" }, next: { disk: 0.3 } }),
        relabel: at(0, { becomes: { b: { a: 0.4 } }, next: "cpu" }, unlimited),
        disk: at(exponential(0.5), { replicas: 2 }),
      },
    };
    const names = ["delay[a].mean", "throughput[b]", "P(system[disk]>1)", "wait[disk,a].mean", "utilisation[cpu,b]"];
    expectClose(exact(scenario, names, networkChain), exact(scenario, names, productForm), 1e-9, names);
  });

  it("gives the two-way fork-join mean of Nelson and Tantawi, and an error that covers the cut", () => {
    const scenario = { arrivals: open(0.15, { parallel: "s" }), stations: { s: at(exponential(1), { replicas: 2 }) } };
    const { value, error } = answers(scenario, ["delay.mean"], networkChain)[0].exact;
    expect(Math.abs(value - (12 - 0.15) / 8 / 0.85)).toBeLessThan(error);
    expect(error).toBeLessThan(1e-8);
  });

  it("makes one fast server of replicas that all start a job and cancel it", () => {
    const stations = { s: at(exponential(1), { replicas: 3 }) };
    expectChain(open(1, { parallel: "s", need: 1, cancel: true }), stations, {
      "delay.mean": 1 / 2,
      "P(system>3)": 1 / 81,
      "utilisation[s]": 1 / 3,
      "visits[s]": 3,
    });
  });

  it("follows nested branches that wait for nobody else", () => {
    const path = { parallel: ["a", { parallel: ["a", "b"], need: 1, cancel: true }] };
    const stations = { a: at(exponential(1), {}, unlimited), b: at(exponential(0.5), {}, unlimited) };
    expectChain(closed(3, exponential(1), path), stations, { "delay.mean": 1 + 1 / 3 - 1 / 4 });
  });

  it("gives the Pollaczek-Khinchine wait where the calls are part of the service", () => {
    const stations = {
      app: at(exponential(0.4), { calls: [{ to: "remote", probability: 0.3, times: 4 }] }),
      remote: at(exponential(0.5), {}, unlimited),
    };
    const secondMoment = 0.32 + 2 * 0.4 * 0.6 + 0.3 * 5;
    expectChain(open(0.4), stations, { "wait[app].mean": (0.4 * secondMoment) / 1.2, "utilisation[app]": 0.4 });
  });

  it("lets threads without work of their own share a processor", () => {
    const stations = {
      threads: at(0, { calls: ["cpu"] }, { count: 3 }),
      cpu: at(exponential(1), { queue: { discipline: "sharing" } }),
    };
    expectChain(open(0.5), stations, { "delay.mean": 2, "queue[threads].mean": 0.5 ** 4 / 0.5 });
  });

  it("gives each replica Erlang gaps under round robin", () => {
    const alone = { model: "event", arrivals: { interarrival: erlang(5) }, server: { time: exponential(1) } };
    const [wait] = exact(alone, ["wait.mean"]);
    expectChain(
      open(0.4),
      { s: at(exponential(1), { replicas: 2, balance: "round-robin" }) },
      { "wait[s].mean": wait },
    );
  });

  it("is Erlang's loss system under `fewest`, and with an overflow", () => {
    const queue = { capacity: 0 };
    expectChain(open(2), { s: at(erlang(1), { queue, replicas: 3, balance: "fewest" }) }, { loss: 4 / 19 });
    const stations = {
      a: at(exponential(1), { queue: { ...queue, whenFull: "b" } }),
      b: at(exponential(1), { queue }),
    };
    expectChain(open(2), stations, { "loss[a]": 2 / 3, loss: 2 / 5, "delay.mean": 1 });
  });

  it("loses a customer if all of its sample are busy", () => {
    // With 2 of 3 busy, one sample in three is.
    const masses = [1, 2, 2, 8 / 9];
    const stations = { s: at(exponential(1), { queue: { capacity: 0 }, replicas: 3, balance: "fewest", sample: 2 }) };
    expectChain(open(2), stations, { loss: (masses[2] / 3 + masses[3]) / masses.reduce((a, b) => a + b) });
  });

  it("cuts the queues behind an overflow, and the differences between replicas under `fewest`", () => {
    const stations = {
      a: at(exponential(1), { queue: { capacity: 0, whenFull: "b" } }),
      b: at(0, { next: "c" }, unlimited),
      c: at(exponential(0.2), { replicas: 2, balance: "fewest" }),
    };
    expectChain(open(1), stations, { "visits[c]": 0.5, "utilisation[c]": 0.05, throughput: 1 });
  });

  it("gives Hunt's throughput of two machines without a buffer", () => {
    const stations = { a: at(exponential(1), { next: "b" }), b: at(exponential(1), { queue: blocking(0) }) };
    expectChain(closed(4, 0), stations, { throughput: 2 / 3, "blocked[a]": 1 / 3, "utilisation[a]": 1 });
  });

  it("times out, backs off and tries again", () => {
    // An attempt outlasts both phases of its timeout with probability 1/4, and lasts 3/4 on average.
    const path = { to: "s", timeout: erlang(2), retries: 2, backoff: exponential("attempt"), cancel: true };
    const time = 0.75 * (1 + 1 / 4 + 1 / 16) + 1 / 4 + 2 / 16;
    expectChain(
      closed(2, exponential(1), path),
      { s: at(exponential(1), {}, unlimited) },
      {
        timeouts: 1 / 64,
        "system.mean": (2 * time) / (1 + time),
        "visits[s]": 21 / 16,
      },
    );
  });

  it("lets an attempt that has timed out go on unseen", () => {
    const path = { to: "s", timeout: exponential(1) };
    expectChain(
      open(0.5, path),
      { s: at(exponential(1), {}, unlimited) },
      { "system.mean": 0.25, "system[s].mean": 0.5 },
    );
  });

  it("stops the busy clock of a held server", () => {
    const failures = { after: exponential(2), repair: exponential(1), clock: "busy" };
    const stations = {
      a: at(exponential(1), { calls: ["b"] }, { count: 2, failures }),
      b: at(erlang(3), {}, unlimited),
    };
    expectChain(closed(3, 0), stations, { throughput: 2 / 4.5, "down[a]": 0.5 / 4.5 });
  });
});

describe("the Markov chain of a network gives a reason", () => {
  it.each([
    [
      "blocking",
      {
        a: at(exponential(1), { queue: blocking(1), next: "b" }),
        b: at(exponential(1), { queue: blocking(0), next: { a: 0.5 } }),
      },
    ],
    [
      "calls",
      {
        a: at(exponential(0.1), { calls: [{ to: "b", probability: 0.1 }] }, { count: 2 }),
        b: at(exponential(0.1), { calls: ["a"] }),
      },
    ],
  ])("for a deadlock by %s", (_, stations) => {
    expect(reasonFor(open(0.2), stations, "throughput")).toMatch(/servers of a, b .*deadlock/);
  });

  it("for a deadlock that is far too rare to show at the edge of a short chain", () => {
    const stations = { a: at(exponential(1), { calls: [{ to: "a", probability: 0.01 }] }, { count: 9 }) };
    expect(reasonFor(open(0.001), stations, "throughput")).toMatch(/servers of a .*deadlock/);
  });

  it("but sees no deadlock where patience breaks the circle", () => {
    const queue = { patience: exponential(1) };
    const stations = { a: at(exponential(1), { queue, calls: ["a"] }) };
    expectChain(closed(1, exponential(1)), stations, { abandonment: 1, "utilisation[a]": 2 / 3 });
  });

  it("for a mean time that Little's law does not give", () => {
    const stations = { a: at(exponential(1), { queue: { patience: exponential(1) } }) };
    for (const measure of ["delay.mean", "wait[a].mean", "delay[a].mean"])
      expect(reasonFor(closed(3, exponential(1)), stations, measure)).toMatch(/Little/);
  });

  it("for a large network, before it lists a state", () => {
    const stations = Object.fromEntries(
      Array.from({ length: 8 }, (_, n) => [`s${n}`, at(erlang(0.6), n < 7 ? { next: `s${n + 1}` } : {})]),
    );
    const limit = new WorkLimit(1e9);
    const { measures } = solveWith(
      networkChain,
      namedOnly({ arrivals: open(1), stations, measures: ["system.mean"] }),
      limit,
    );
    expect(measures["system.mean"].reason).toMatch(/more than 1,000,000 states/);
    expect(limit.remaining).toBe(1e9);
  });
});
