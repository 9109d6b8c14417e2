import { describe, expect, it } from "vitest";
import { productForm } from "../../../src/analytic/network/product-form/index.js";
import { simulate } from "../../../src/index.js";
import { gammaAbove } from "../../../src/numerics/special/gamma.js";
import { answers, exact, expectClose, expectConsistent, expectExact } from "../exact.js";

const exponential = (mean: number) => ({ dist: "exponential", mean });
const fifo = (mean: number, count = 1) => ({ server: { count, time: exponential(mean) } });
const sharing = (time: unknown, more = {}) => ({ queue: { discipline: "sharing" }, server: { time, ...more } });
const poisson = (rate: number, path?: unknown) => ({ process: "poisson", rate, ...(path ? { path } : {}) });
const finite = (sources: number, idle: unknown, path?: unknown) => ({
  process: "finite",
  sources,
  idle,
  ...(path ? { path } : {}),
});
const line = (stations: readonly object[]) =>
  Object.fromEntries(
    stations.map((station, i) => [`s${i}`, { ...station, ...(i + 1 < stations.length && { next: `s${i + 1}` }) }]),
  );
const isSolved = (scenario: object, measure: string): boolean =>
  answers(scenario, [measure], productForm)[0].exact !== undefined;

describe("open product form", () => {
  it("leaves out a station whose rate of visits underflows", () => {
    const stations = Object.fromEntries(
      Array.from({ length: 11 }, (_, i) => [
        `s${i}`,
        { ...fifo(2), ...(i < 10 && { next: { [`s${i + 1}`]: 1e-30 } }) },
      ]),
    );
    expectExact({ arrivals: poisson(1e-30), stations }, { "delay.mean": 2 }, productForm);
  });

  it("gives the Erlang delay and the negative binomial count of a line of equal stations", () => {
    const scenario = { arrivals: poisson(1), stations: line(new Array(30).fill(fifo(0.5))) };
    const truth = {
      "P(delay>40)": gammaAbove(30, 40),
      "P(delay>200)": gammaAbove(30, 200),
      "P(system=2)": 465 / 2 ** 32,
      "system.variance": 60,
    };
    expectExact(scenario, truth, productForm);
  });

  it("gives the delay of a line whose stays are a million times apart", () => {
    const [slow, fast] = [1, 1e6];
    const scenario = { arrivals: poisson(1), stations: line([fifo(1 / (1 + slow)), fifo(1 / (1 + fast))]) };
    expectExact(scenario, { "P(delay>3)": (fast * Math.exp(-3 * slow)) / (fast - slow) }, productForm);
  });

  it("sums a count over many replicas, and thins it to a class", () => {
    const scenario = {
      arrivals: { ...poisson(100), classes: { a: 0.25, b: 0.75 } },
      stations: { s: { ...fifo(1), replicas: 1000 } },
    };
    const truth = {
      "P(system[s]=1)": 100 * 0.9 ** 1000,
      "P(system[a]=0)": (0.9 / 0.925) ** 1000,
      "P(queue[s]=0)": 0.99 ** 1000,
    };
    expectExact(scenario, truth, productForm);
  });
});

describe("closed and mixed product form", () => {
  it("keeps its digits with 10,000 customers at many servers", () => {
    const [arrivals, station] = [finite(10000, exponential(100)), fifo(1, 100)];
    const names = ["system#.mean", "P(system#>400)", "P(wait#>2)", "wait#.mean", "throughput#"];
    const truth = exact(
      { model: "event", arrivals, ...station },
      names.map((name) => name.replace("#", "")),
    );
    const found = exact(
      { arrivals, stations: { s: station } },
      names.map((name) => name.replace("#", "[s]")),
      productForm,
    );
    expectClose(found, truth, 1e-9, names);
  });

  it("gives balanced replicas the uniform law over all placements", () => {
    const [customers, places] = [2000, 501];
    const stations = { a: { ...fifo(1), next: "b" }, b: { ...fifo(500), replicas: 500, next: "a" } };
    const busy = customers / (customers + places - 1);
    const truth = {
      "throughput[a]": busy,
      "utilisation[b]": busy,
      "system[b].mean": (500 * customers) / places,
      "P(system[a]=0)": 1 - busy,
    };
    expectExact({ arrivals: finite(customers, 0), stations }, truth, productForm);
  });

  it("agrees with the sum over all states for two chains, open traffic and a varying speed", () => {
    const arrivals = { classes: { x: finite(3, 2), y: finite(2, exponential(1)), open: poisson(0.5) } };
    const stations = {
      s: sharing(
        { x: { dist: "lognormal", mean: 0.7, cv: 2 }, y: exponential(0.4), open: 1 },
        { count: 2, speed: "min(sqrt(system), 1.5)" },
      ),
    };
    const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
    const poissonTerm = (mean: number, n: number): number => mean ** n / factorial(n);
    const sum = (read: (x: number, y: number, open: number) => number): number => {
      let all = 0;
      for (let x = 0; x <= 3; x++)
        for (let y = 0; y <= 2; y++)
          for (let open = 0; open < 40; open++) {
            let weight =
              poissonTerm(2, 3 - x) *
              poissonTerm(1, 2 - y) *
              poissonTerm(0.7, x) *
              poissonTerm(0.4, y) *
              poissonTerm(0.5, open);
            for (let n = 1; n <= x + y + open; n++) weight *= n / (Math.min(n, 2) * Math.min(Math.sqrt(n), 1.5));
            all += weight * read(x, y, open);
          }
      return all;
    };
    const mean = (read: Parameters<typeof sum>[0]): number => sum(read) / sum(() => 1);
    const truth = {
      "throughput[x]": mean((x) => 3 - x) / 2,
      "system[s,y].mean": mean((_, y) => y),
      "delay[open].mean": mean((_x, _y, open) => open) / 0.5,
      "P(system[s]>6)": mean((x, y, open) => Number(x + y + open > 6)),
      "P(system[s,open]=2)": mean((_x, _y, open) => Number(open === 2)),
      "P(system[y]=1)": mean((_, y) => Number(y === 1)),
      "utilisation[s]": mean((x, y, open) => Math.min(x + y + open, 2) / 2),
    };
    expectExact({ arrivals, stations }, truth, productForm, 1e-11);
  });

  it("refuses at once populations that are too large", () => {
    const classes = Object.fromEntries(["a", "b", "c", "d"].map((name) => [name, finite(1000, exponential(1))]));
    const [{ reason }] = answers(
      { arrivals: { classes }, stations: line([fifo(1), fifo(1)]) },
      ["throughput"],
      productForm,
    );
    expect(reason).toMatch(/closed populations would exceed/);
  });

  it("declines customers who keep in step, or keep their order", () => {
    expect(isSolved({ arrivals: finite(3, 1), stations: line([sharing(1), sharing(2)]) }, "throughput")).toBe(false);
    const stack = (x: number, y: number) => ({
      queue: { discipline: "lifo", preempt: "resume" },
      server: { time: { x: exponential(x), y: exponential(y) } },
    });
    const arrivals = { classes: { x: finite(1, 0), y: finite(1, 0) } };
    expect(isSolved({ arrivals, stations: line([stack(1, 2), stack(3, 1)]) }, "throughput")).toBe(false);
  });

  it("agrees with the simulation of a mixed network with replicas and changes of class", async () => {
    const stations = {
      cpu: {
        ...sharing({ job: 0.3, default: exponential(0.2) }),
        becomes: { job: { redo: 0.4 } },
        next: { redo: { disk: 0.8 }, default: { disk: 0.5 } },
      },
      disk: { ...fifo(0.9), replicas: 2, next: { cpu: 0.3 } },
    };
    const arrivals = { classes: { job: finite(4, 3), guest: poisson(0.4) } };
    const measures = ["P(wait[disk,job]>1)", "found[disk,guest].mean", "P(system[cpu,redo]>0)", "delay[job].mean"];
    const result = await simulate(
      { arrivals, stations, measures, distributions: [], run: { budget: 3e4 } },
      { workers: 1 },
    );
    expect(measures.map((name) => result.measures[name].analytic?.method)).toEqual(measures.map(() => "product form"));
    expectConsistent(result);
  });
});

describe("the part of a network that has product form", () => {
  const stations = { a: fifo(0.1), b: { server: { time: 0.1 } }, c: fifo(0.1) };
  it.each([
    ["a station before one that lacks it", ["a", "b", "c"], true],
    ["a timeout that cancels nothing", [{ to: ["a", "c"], timeout: 1 }, "b"], true],
    ["a station after it", ["b", "a", "c"], false],
    ["a repeated step that leads back", [{ to: ["a", "b"], times: 2 }, "c"], false],
    ["a retry", [{ to: "a", timeout: 1, retries: 1 }, "b", "c"], false],
    ["a cancelled attempt", [{ to: "a", timeout: 1, cancel: true }, "b", "c"], false],
    ["a step after a timeout", [{ to: "c", timeout: 1 }, "a", "b"], false],
    ["a join", [{ parallel: ["c", "b"] }, "a"], false],
    ["round robin", [{ among: ["a", "c"], balance: "round-robin" }, "b"], false],
  ])("with %s", (_, path, expected) => {
    expect(isSolved({ arrivals: poisson(1, path), stations }, "system[a].mean")).toBe(expected);
  });

  it("is nothing of a closed chain that meets another station", () => {
    expect(isSolved({ arrivals: finite(3, exponential(1), ["a", "c", "b"]), stations }, "system[a].mean")).toBe(false);
  });
});
