import { describe, expect, it } from "vitest";
import { solveWith } from "../../../src/analytic/index.js";
import { scheduledNetworkChain, scheduledStationChain } from "../../../src/analytic/schedule/chain/index.js";
import { scheduledQueue } from "../../../src/analytic/schedule/queue/index.js";
import { scheduledUnlimited } from "../../../src/analytic/schedule/unlimited/index.js";
import { WorkLimit } from "../../../src/numerics/work-limit.js";
import { exponential } from "../../generators/event.js";
import { exact, namedOnly } from "../exact.js";
import { answersOverTime, expectSame, expectWithinError, unlimitedMeans } from "./over-time.js";

const erlang = (mean) => ({ dist: "erlang", phases: 2, mean });
const arrivals = { process: "poisson", rate: "demand" };
const values = {
  demand: [2, 3, 0.5, 2],
  staff: [3, 1, 0, 2],
  places: [4, 1, 3, 2],
  pace: [1, 0.5, 1, 2],
  willing: [1, 0.5, 1, 0.9],
};
const changing = {
  queue: { capacity: "places", join: "willing" },
  server: { count: "staff", speed: "pace", time: exponential(1) },
};
const SCHEDULES = [
  ["one pass", { step: 1.5, values }],
  ["a backlog", { step: 1.5, values, backlog: 9 }],
  ["the periodic state", { step: 1.5, values, repeat: true }],
];
const MEASURES = ["system.mean", "P(system>2)", "serving.mean", "throughput"];
const at = (subject) => MEASURES.map((name) => name.replace(/system|serving|throughput/, `$&[${subject}]`));

describe.each(SCHEDULES)("agrees with the forward equations of the queue, with %s", (_, schedule) => {
  const queue = { model: "event", schedule, arrivals, ...changing };

  it("for a class that is a share of the arrivals", () => {
    const scenario = {
      ...queue,
      arrivals: { ...arrivals, classes: { a: 0.3, b: 0.7 } },
      schedule: { ...schedule, backlog: schedule.backlog && 5 },
    };
    expectSame(
      answersOverTime(scenario, at("a"), scheduledStationChain),
      answersOverTime(scenario, at("a"), scheduledQueue),
    );
  });

  it("for the first station of a network", () => {
    const stations = {
      desk: { ...changing, next: "till" },
      till: { queue: { capacity: 0 }, server: { time: exponential(1) } },
    };
    expectSame(
      answersOverTime({ model: "network", schedule, arrivals, stations }, at("desk"), scheduledNetworkChain),
      answersOverTime(queue, MEASURES, scheduledQueue),
    );
  });
});

it("gives the shares of each interval, and the mean times of the whole, as the queue does", () => {
  const schedule = { step: 1.5, values };
  const found = answersOverTime(
    { model: "network", schedule, arrivals, stations: { desk: changing } },
    ["loss[desk]", "wait[desk].mean", "delay[desk].mean"],
    scheduledNetworkChain,
  );
  const truth = answersOverTime(
    { model: "event", schedule, arrivals, ...changing },
    ["loss", "wait.mean", "delay.mean"],
    scheduledQueue,
  );
  const known = ([loss, wait, delay]) => [loss, [wait[0]], [delay[0]]];
  expectSame(known(found), known(truth));
  expect(found[1][1].reason).toContain("in which interval");
});

it("follows phases of service as the Poisson counts do", () => {
  const schedule = { step: 1, values: { demand: [2, 0, 1], pace: [1, 2, 0.5] }, backlog: 2 };
  const scenario = {
    model: "event",
    schedule,
    arrivals,
    server: { count: "unlimited", speed: "pace", time: erlang(1) },
  };
  expectSame(
    answersOverTime(scenario, MEASURES, scheduledStationChain),
    answersOverTime(scenario, MEASURES, scheduledUnlimited),
  );
});

it("follows a scheduled route as the Poisson counts do", () => {
  const schedule = { step: 1, values: { demand: [1, 0.5, 1], share: [0, 1, 0.4] } };
  const server = { count: "unlimited", time: exponential(0.5) };
  const scenario = {
    model: "network",
    schedule,
    arrivals,
    stations: { desk: { server, next: { till: "share" } }, till: { server } },
  };
  expectSame(
    answersOverTime(scenario, MEASURES.slice(0, 2), scheduledNetworkChain),
    answersOverTime(scenario, MEASURES.slice(0, 2), scheduledUnlimited),
  );
});

describe("a scheduled time", () => {
  it("stays with those in service", () => {
    const [demand, size] = [
      [1, 0.5, 1],
      [2, 0.5, 2],
    ];
    const schedule = { step: 1, values: { demand, size } };
    const scenario = { model: "event", schedule, arrivals, server: { count: "unlimited", time: exponential("size") } };
    expectWithinError(
      answersOverTime(scenario, ["system.mean"], scheduledStationChain)[0],
      unlimitedMeans(1, demand, size),
    );
  });

  it("stays with those who wait", () => {
    // A Poisson number with the mean 1 waits for a server, which then does work of mean 3 for each.
    const schedule = { step: [1, 400], values: { demand: [1, 0], staff: [0, 1], size: [3, 0.1] } };
    const scenario = { model: "event", schedule, arrivals, server: { count: "staff", time: exponential("size") } };
    const [[wait], [delay]] = answersOverTime(scenario, ["wait.mean", "delay.mean"]);
    expectWithinError([wait, delay], [0.5 + 1.5, 0.5 + 1.5 + 3]);
  });
});

it.each([
  [
    "priorities",
    {
      model: "event",
      arrivals: { process: "poisson", rate: 1, classes: { a: 0.4, b: 0.6 } },
      queue: { discipline: "priority", preempt: "resume", capacity: 3 },
      server: { time: { a: exponential(0.5), b: erlang(1) } },
    },
    ["system[a].mean", "delay[b].mean", "loss[b]"],
  ],
  [
    "retries",
    {
      model: "event",
      arrivals: { process: "poisson", rate: 1 },
      queue: { capacity: 0, retry: { after: exponential(1), probability: 0.7 } },
      server: { count: 2, time: erlang(1) },
    },
    ["orbit.mean", "attempts", "blocking", "loss"],
  ],
  [
    "blocking",
    {
      model: "network",
      arrivals: { process: "poisson", rate: 1 },
      stations: {
        desk: { queue: { capacity: 2 }, server: { time: exponential(0.5) }, next: "till" },
        till: { queue: { capacity: 1, whenFull: "block" }, server: { time: erlang(0.8) } },
      },
    },
    ["system.mean", "blocked[desk]", "loss", "delay.mean"],
  ],
])("gives the steady state for a constant schedule that repeats, with %s", (_, plain, measures) => {
  const found = answersOverTime({ ...plain, schedule: { step: [1, 2], repeat: true } }, measures);
  expectWithinError(
    found.map(([whole]) => whole),
    exact(plain, measures),
    1e-9,
  );
});

it("refuses a chain that is far too large before it does any work", () => {
  const schedule = { step: 30, values: { demand: [50, 90] } };
  const server = { count: 300, time: { dist: "erlang", phases: 4, mean: 3 } };
  const model = namedOnly({ model: "event", schedule, arrivals, server, measures: ["system.mean"] });
  const { measures } = solveWith(scheduledStationChain, model, new WorkLimit(0));
  expect(measures["system.mean"].reason).toContain("more than 100,000 states");
});

it.each([
  ["that a backlog is part of", { step: 1, values: { demand: [1, 1], staff: [1, 2] }, backlog: 2 }, "backlog"],
  ["if some are never served", { step: 1, values: { demand: [1, 1], staff: [1, 0] } }, "never served"],
])("gives the counts, but no mean wait %s", (_, schedule, reason) => {
  const scenario = { model: "event", schedule, arrivals, server: { count: "staff", time: erlang(1) } };
  const [[system], [wait]] = answersOverTime(scenario, ["system.mean", "wait.mean"]);
  expect(system.exact).toBeDefined();
  expect(wait.exact).toBeUndefined();
  expect(wait.reason).toContain(reason);
});

describe("a figure that comes out as 0", () => {
  const network = (stations, schedule) => ({ model: "network", schedule, arrivals, stations });
  const small = { queue: { capacity: 1 }, server: { time: exponential(1) } };
  const solved = (scenario, measures) => answersOverTime(scenario, measures, scheduledNetworkChain);
  const values = (answers) => answers.map(({ exact }) => exact?.value);

  it("is exact until a route opens, but not in the periodic state", () => {
    const stations = { desk: { ...small, next: { till: "share" } }, till: small };
    const schedule = { step: 1, values: { demand: [1, 1], share: [0, 0.5] } };
    const measures = ["system[till].mean", "utilisation[till]", "throughput[till]"];
    for (const answers of solved(network(stations, schedule), measures))
      expect(values(answers).map(Math.sign)).toEqual([1, 0, 1]);
    for (const answers of solved(network(stations, { ...schedule, repeat: true }), measures.slice(0, 2)))
      expect(values(answers).map(Math.sign)).toEqual([1, 1, 1]);
  });

  it("has no error at a station that no route leads to, unlike at servers that are rarely all busy", () => {
    const stations = { desk: { server: { count: 80, time: exponential(1) } }, spare: small };
    const scenario = network(stations, { step: 1, values: { demand: [0.1, 0.2] } });
    const [spare, desk] = solved(scenario, ["system[spare].mean", "queue[desk].mean"]);
    expect(values(spare)).toEqual([0, 0, 0]);
    for (const { exact } of desk) expect(exact?.error).not.toBe(0);
  });
});
