import { describe, expect, it } from "vitest";
import { trafficEquations } from "../../../src/analytic/network/conservation.js";
import { answers, expectExact } from "../exact.js";

const exponential = (mean: number) => ({ dist: "exponential", mean });

describe("a station as a single queue", () => {
  it("is M/D/1 behind a Poisson output, thinned by chance and by replicas", () => {
    const stations = {
      a: { server: { time: exponential(0.1) }, next: { b: 0.5 } },
      b: { server: { time: 1 }, replicas: 4 },
    };
    const truth = { "wait[b].mean": 0.5, "system[b].mean": 3, "P(system[b]=0)": 0.5 ** 4, "busyPeriod[b].mean": 2 };
    expectExact({ arrivals: { process: "poisson", rate: 4 }, stations }, truth);
  });

  it("is Ek/M/1 at replicas that take Poisson traffic in turn", () => {
    const [replicas, load] = [6, 0.99];
    // The delay of GI/M/1 is exponential with the rate 1 - root, where root is the gaps' transform at that rate.
    let root = 0;
    for (let step = 0; step < 5000; step++) root = (1 + (1 - root) / (replicas * load)) ** -replicas;
    const scenario = {
      arrivals: { process: "poisson", rate: replicas * load },
      stations: { s: { server: { time: exponential(1) }, replicas, balance: "round-robin" } },
    };
    const delay = 1 / (1 - root);
    expectExact(scenario, {
      "wait[s].mean": root * delay,
      "system.mean": replicas * load * delay,
      "delay.p99": Math.log(100) * delay,
    });
    expect(answers(scenario, ["P(system=0)"])[0].exact).toBeUndefined();
  });

  it("does not take the turns for Erlang gaps where customers come back", () => {
    const s = { server: { time: 0.3 }, replicas: 2, balance: "round-robin", next: { s: 0.5 } };
    const [wait] = answers({ arrivals: { process: "poisson", rate: 1 }, stations: { s } }, ["wait[s].mean"]);
    expect(wait.exact).toBeUndefined();
  });

  it("adds up the mean delays of a loop of product form and an M/D/1 queue behind it", () => {
    const stations = {
      a: { server: { time: exponential(0.25) }, next: { a: 0.5, b: 0.25 } },
      b: { server: { time: 1 } },
    };
    // Both have a load of 1/2, with 1 and 3/4 customers on average.
    expectExact({ arrivals: { process: "poisson", rate: 1 }, stations }, { "system.mean": 1.75, "delay.mean": 1.75 });
  });

  it("has no law of a sum over replicas that get the same customers", () => {
    const arrivals = { process: "poisson", rate: 0.5, path: { parallel: "s" } };
    const [wait, empty] = answers({ arrivals, stations: { s: { server: { time: 1 }, replicas: 2 } } }, [
      "wait[s].mean",
      "P(system[s]=0)",
    ]);
    expect(wait.exact?.value).toBeCloseTo(0.5, 10);
    expect(empty.exact).toBeUndefined();
  });

  it("gives a network of one queue the answers of the event model", () => {
    const [arrivals, station] = [
      { interarrival: { dist: "uniform", min: 0, max: 2 } },
      { server: { count: 2, time: exponential(1.5) } },
    ];
    const [wait, delay] = answers({ model: "event", arrivals, ...station }, ["wait.mean", "delay.p99"]);
    const found = answers({ arrivals, stations: { s: station } }, ["wait[s].mean", "delay[s].p99", "delay.p99"]);
    expect(delay.exact).toBeDefined();
    expect(found).toEqual([wait, delay, delay]);
  });

  it("counts the orbit in the end-to-end figures of one queue", () => {
    const queue = { capacity: 0, retry: { probability: 1, after: exponential(1) } };
    // In the M/M/1 retrial queue the mean orbit is (0.25 + 0.25) / 0.5 (Falin and Templeton 1997).
    const truth = {
      "system[s].mean": 0.5,
      "system.mean": 1.5,
      "delay[s].mean": 1,
      "delay.mean": 3,
      failure: 0,
      "visits[s]": 1,
    };
    expectExact(
      { arrivals: { process: "poisson", rate: 0.5 }, stations: { s: { queue, server: { time: exponential(1) } } } },
      truth,
    );
  });
});

describe("the traffic equations as a solver", () => {
  const scenario = (queue: object) => ({
    arrivals: { interarrival: 2 },
    stations: {
      a: { server: { time: 0.1 }, calls: [{ to: "b", times: 3 }] },
      b: { queue, server: { time: 0.2 }, replicas: 2 },
    },
  });

  it("gives rates, and the utilisation of servers that are not held", () => {
    expectExact(
      scenario({}),
      { "visits[b]": 3, "throughput[b]": 1.5, "utilisation[b]": 0.15, failure: 0 },
      trafficEquations,
    );
    expect(answers(scenario({}), ["utilisation[a]"], trafficEquations)[0].exact).toBeUndefined();
  });

  it("gives nothing where a customer may be refused", () => {
    expect(answers(scenario({ capacity: 1 }), ["throughput"], trafficEquations)[0].exact).toBeUndefined();
  });
});
