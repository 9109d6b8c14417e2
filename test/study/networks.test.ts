/** The study of a network: when its figures are given, when they are trusted, and how they are checked. */
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { networkChecks } from "../../src/study/checks/network.js";
import { simulateStudy, solveStudy } from "../../src/study/index.js";
import { tailsOf } from "../../src/study/tails/network.js";
import { limitedRunner } from "./support.js";

const exponential = (mean) => ({ dist: "exponential", mean });
const at = (mean, keys = {}, server = {}) => ({ server: { time: exponential(mean), ...server }, ...keys });
const open = (rate, path?) => ({ process: "poisson", rate, ...(path && { path }) });
const modelOf = (scenario) => checkScenario({ distributions: [], ...scenario });
const simulate = (scenario, run: object, runner = limitedRunner(1e6)) =>
  simulateStudy(modelOf({ ...scenario, run: { precision: 0.5, ...run } }), { runner });
const isReliable = ({ measures }, name) => measures[name].simulation.reliable !== false;
const tandem = { arrivals: open(1), stations: { a: at(0.3, { next: "b" }), b: at(0.4) } };

describe("a network whose loads are below 1", () => {
  const priority = { discipline: "priority" };
  const [quick, slow] = [exponential(0.1), exponential(0.7)];
  // The classes rank in the order in which they are named.
  const luKumar = {
    arrivals: { ...open(1), classes: { fourth: 0, second: 0, first: 1, third: 0 } },
    stations: {
      a: {
        queue: priority,
        server: { time: { first: quick, default: slow } },
        becomes: { first: "second" },
        next: { second: "b", default: "exit" },
      },
      b: {
        queue: priority,
        server: { time: { third: quick, default: slow } },
        becomes: { second: "third", third: "fourth" },
        next: { third: "b", default: "a" },
      },
    },
  };
  const crossing = {
    arrivals: { classes: { east: open(1, ["a", "b"]), west: open(1, ["b", "a"]) } },
    stations: {
      a: { queue: { discipline: "shortest" }, server: { time: { east: 0.3, west: 0.2 } } },
      b: { queue: { discipline: "shortest" }, server: { time: { east: 0.2, west: 0.3 } } },
    },
  };

  it("has no figures if it keeps filling, as that of Lu and Kumar does", async () => {
    await expect(simulate(luKumar, { length: 1000, replications: 16 })).rejects.toMatchObject({
      name: "Unstable",
      load: expect.closeTo(0.8, 12),
      message: expect.stringContaining("grew throughout"),
    });
  });

  it("has no exact figures either, where two stations may starve each other", async () => {
    const { measures } = await solveStudy(modelOf(luKumar), { runner: limitedRunner(1e6) });
    // Nobody fails, whether or not there is a steady state.
    expect(Object.keys(measures).filter((name) => measures[name].analytic)).toEqual(["failure"]);
    expect(measures.throughput.reason).toContain("there may be no steady state");
    const lighter = { ...luKumar, arrivals: { ...luKumar.arrivals, rate: 0.7 } };
    const solved = await solveStudy(modelOf(lighter), { runner: limitedRunner(1e6) });
    expect(solved.measures["utilisation[a]"].analytic.value).toBeCloseTo(0.56, 12);
  });

  it("is warned of only where no run has watched it", async () => {
    const solved = await solveStudy(modelOf(crossing), { runner: limitedRunner(1e5) });
    expect(solved.warnings).toEqual([expect.stringContaining("A steady state is not certain")]);
    expect((await simulate(crossing, { length: 400 })).warnings.join()).not.toContain("steady state");
  });

  it("has no figures after a deadlock, and a warning where one is only possible", async () => {
    const ring = (rate, capacity) => ({
      arrivals: open(rate),
      stations: {
        a: at(1, { queue: { capacity, whenFull: "block" }, next: { b: 0.5 } }),
        b: at(1, { queue: { capacity, whenFull: "block" }, next: "a" }),
      },
    });
    await expect(simulate(ring(0.4, 1), {})).rejects.toThrow(/deadlock/);
    expect((await simulate(ring(0.05, 20), { length: 500 })).warnings).toContainEqual(
      expect.stringMatching(/deadlock/),
    );
  });

  it("has no figures if its closed customers come to wait for each other in two batches", async () => {
    const oven = at(1, {}, { batch: { max: 4, threshold: 4 } });
    const arrivals = { process: "finite", sources: 5, idle: exponential(1), path: { a: 0.5, b: 0.5 } };
    await expect(simulate({ arrivals, stations: { a: oven, b: oven } }, {})).rejects.toThrow(/deadlock/);
  });

  it("reports a retry storm that never ends as a second mode", async () => {
    const storm = { arrivals: open(0.4, { to: "a", timeout: 25, retries: 4 }), stations: { a: at(1) } };
    const result = await simulate(storm, { budget: 1e6 });
    expect(result.run?.modes).toMatchObject({ measure: "system.mean", grows: true });
    expect(isReliable(result, "delay.mean")).toBe(false);
    // M/M/1, since next to nobody times out.
    expect(result.measures["delay.mean"].simulation?.estimate).toBeCloseTo(1 / 0.6, 0);
  });
});

describe("the run of a network", () => {
  it("doubts only the station that it hardly saw", async () => {
    const stations = { a: at(0.3, { next: { rare: 1e-4 } }), rare: at(0.3), unreached: at(1e9) };
    const result = await simulate({ arrivals: open(1), stations }, { budget: 3e5 });
    const names = ["delay.mean", "wait[a].mean", "system[unreached].mean", "delay[rare].mean"];
    expect(names.map((name) => isReliable(result, name))).toEqual([true, true, true, false]);
  });

  it("sees that closed customers are still on their way from the first station", async () => {
    const stations = { a: at(0.1, { next: "b" }), b: at(1, { next: "c" }), c: at(1.5, { next: "a" }) };
    const result = await simulate({ arrivals: { process: "finite", sources: 300 }, stations }, { length: 500 });
    expect(result.warnings).toContainEqual(expect.stringContaining("still shifting"));
  });
});

describe("the checks of a network", () => {
  const checksOf = async (scenario) => Object.keys((await simulate(scenario, { length: 50 })).checks);

  it("are made only where they hold", async () => {
    const stations = { a: at(0.3, { queue: { capacity: 1 }, next: "b" }), b: at(0.4, { queue: { patience: 1 } }) };
    expect(await checksOf({ arrivals: open(1), stations })).toEqual([
      "throughput/(1-failure)",
      "system[a].mean/(throughput[a]*delay[a].mean)",
    ]);
  });

  it("are listed for ten stations at most", async () => {
    const stations = Object.fromEntries(Array.from({ length: 14 }, (_, i) => [`s${i}`, at(0.1)]));
    expect(await checksOf({ arrivals: open(1, Object.keys(stations)), stations })).toHaveLength(2 + 2 * 10);
  });

  /** A simulator that gets one figure wrong by too little for the measure's own interval to show. */
  const faulty = (change) => {
    const runner = limitedRunner(1e6);
    const run = async (job) => {
      const outcome = await runner.run(job);
      if (job.type === "simulate") outcome.output.forEach(change);
      return outcome;
    };
    return { ...runner, run };
  };
  it.each([
    [
      "system[b].mean/(throughput[b]*delay[b].mean)",
      "delay[b].mean",
      (own) => (own.quantities["delay[b]"].mean *= 1.004),
    ],
    ["throughput[b]/inflow[b]", "throughput[b]", (own) => (own.flows.find(({ to }) => to === 1).rate *= 1.01)],
  ])("can fail, as %s does", async (check, blamed, change) => {
    const { checks, measures } = await simulate(tandem, { length: 500 }, faulty(change));
    expect(Object.keys(checks).filter((name) => checks[name].verdict === "disagrees")).toEqual([check]);
    expect(measures[blamed]).toMatchObject({ verdict: "disagrees", reason: expect.stringContaining(check) });
  });
});

describe("a heavy tail in a network", () => {
  const heavy = (keys = {}, server = {}) => ({
    server: { time: { dist: "pareto", shape: 1.8, mean: 1 }, ...server },
    ...keys,
  });
  const unlimited = { count: "unlimited" };
  // biome-ignore format: a table, one case a row
  it.each([
    ["a line", { a: at(1, { next: "b" }), b: heavy({ next: "c" }), c: at(1) }, undefined, { "wait[a].mean": "sound", "wait[b].mean": "is infinite", "wait[c].mean": "may be infinite", "delay.mean": "is infinite", "delay.p99": "sound" }],
    ["a delay", { a: heavy({ next: "b" }, unlimited), b: at(1) }, undefined, { "wait[b].mean": "sound", "delay.mean": "no valid interval" }],
    ["a call", { a: at(0.1, { calls: ["b"] }), b: heavy({}, unlimited) }, undefined, { "wait[a].mean": "may be infinite", "delay.mean": "may be infinite" }],
    ["a timeout", { a: heavy() }, { to: "a", timeout: 9 }, { "delay.mean": "sound", "wait[a].mean": "may be infinite" }],
    ["a hedge", { a: heavy({ replicas: 2 }) }, { parallel: "a", need: 1 }, { "delay.mean": "may be infinite" }],
    ["an overflow", { a: at(1, { queue: { capacity: 0, whenFull: "b" } }), b: heavy() }, undefined, { "wait[b].mean": "may be infinite" }],
  ])("is followed through %s", (_, stations, path, expected) => {
    const model = modelOf({ arrivals: open(0.5, path), stations });
    for (const [name, claim] of Object.entries(expected)) {
      const measure = model.measures.find((one) => one.name === name);
      expect(tailsOf(model).divergence(measure)?.reason ?? "sound", name).toContain(claim);
    }
  });
});

describe("work without end", () => {
  const trace = { process: "trace", times: [0, 1] };

  it("ends a replay at its budget, and says what to look for", async () => {
    const stations = { a: at(1, {}, { time: 1, failures: { after: 1e-9, repair: 1e-9, clock: "busy" } }) };
    await expect(simulate({ arrivals: trace, stations }, { budget: 1e4 })).rejects.toThrow(
      /run.budget.*time to failure/s,
    );
  });

  it("is counted in steps that are repeated without a visit, and the chain declines them", async () => {
    const path = ["a", { to: { to: "a", probability: 1e-9 }, times: 20_000 }];
    const scenario = { arrivals: { ...trace, path }, stations: { a: at(1) } };
    expect((await simulate(scenario, { replications: 2 })).run.visits).toBeGreaterThanOrEqual(80_000);
    const model = modelOf({ arrivals: open(1, path), stations: { a: at(1, { queue: { capacity: 0 } }) } });
    const { measures } = await solveStudy(model, { runner: limitedRunner(1e9) });
    expect(measures["delay.mean"].reason).toMatch(/too much can happen at one instant/);
  });

  it("is not expected of calls that would multiply if their class did not change", async () => {
    const unlimited = { count: "unlimited" };
    const stations = {
      a: at(1, { calls: { to: "b", times: 9 } }, unlimited),
      b: at(0.1, { becomes: { x: { y: 0.8 } }, next: { x: "a", default: "exit" } }, unlimited),
    };
    const arrivals = { ...open(0.1), classes: { x: 1 } };
    expect((await simulate({ arrivals, stations }, { budget: 2e4 })).run.visits).toBeLessThan(2e5);
  });
});

describe("steps with a timeout or a chance", () => {
  const solve = (scenario) => solveStudy(modelOf(scenario), { runner: limitedRunner(1e8) });
  const closed = (path) => ({ process: "finite", sources: 1, idle: 0, path });

  it("make no further rounds after a timeout", async () => {
    const arrivals = open(1, { to: "a", timeout: exponential(1), times: 2 });
    const { measures } = await solve({ arrivals, stations: { a: at(1, {}, { count: "unlimited" }) } });
    // Half of the first visits end in time. No method need give the value, but none may count two visits.
    expect(measures["throughput[a]"].analytic?.value ?? 1.5).toBeCloseTo(1.5, 6);
  });

  it("count the paths that end at time 0 of a schedule", async () => {
    const arrivals = closed({ to: "a", probability: 0.5 });
    const { measures } = await solve({ arrivals, stations: { a: at(1) }, schedule: { step: [2] } });
    // On average one path is skipped before each visit, the first included.
    expect(measures.throughput.analytic.value).toBeCloseTo((1 + 2 * 2) / 2, 9);
  });

  it("do not balance the flow of a station that refuses the second of two nested steps", () => {
    const arrivals = { ...closed({ to: ["b", "a"], times: 2 }), sources: 3 };
    const stations = { a: at(1, { queue: { capacity: 0, whenFull: "block" } }), b: at(1) };
    const names = networkChecks(modelOf({ arrivals, stations })).map(({ name }) => name);
    expect(names.filter((name) => name.includes("inflow"))).toEqual(["throughput[b]/inflow[b]"]);
  });

  it("show growth where unseen attempts pile up in front of a station that blocks", async () => {
    const stations = { a: at(1, { queue: { capacity: 1, whenFull: "block" } }) };
    const scenario = { arrivals: closed({ to: "a", timeout: 0.5 }), stations };
    await expect(simulate(scenario, { budget: 1e5 })).rejects.toThrow(/grew throughout/);
  });
});
