import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkScenario, Design } from "../../src/scenario/index.js";
import { exponentialSchedules, scheduledScenarios } from "../generators/schedule.js";
import { problemsOf } from "./support.js";

const DAY = {
  model: "event",
  unit: "min",
  schedule: { step: "30min", start: "08:00", values: { calls: [30, 0, 90], agents: [2, 0, 4] } },
  arrivals: { process: "poisson", rate: "calls / 30min" },
  server: { count: "agents", time: { dist: "exponential", mean: 1 } },
};
const NETWORK = {
  schedule: { step: [1, 3], values: { share: [0, 0.8] } },
  arrivals: { process: "poisson", rate: 1, path: ["a", { to: "b", probability: "share" }] },
  stations: { a: { server: { time: 1 }, next: { b: "share" } }, b: { server: { time: 1 } } },
};
const day = (overrides = {}) => checkScenario(DAY, { overrides });
const mistake = (overrides, scenario = DAY) => {
  const [{ key, cause, remedy }] = problemsOf(() => checkScenario(scenario, { overrides }));
  return `${key}: ${cause}. ${remedy}`;
};
const constant = (schedule, rest = {}) =>
  checkScenario({ model: "event", schedule, arrivals: { interarrival: 1 }, server: { time: 1 }, ...rest });

describe("the keys that a schedule changes", () => {
  test("have a value for each interval, and one that stands for all", () => {
    const model = day();
    expect(model.arrivals).toEqual({ process: "poisson", rate: 4 / 3, scheduled: { rate: [1, 0, 3] } });
    expect(model.server).toMatchObject({ count: 4, scheduled: { count: [2, 0, 4] } });
    expect(Object.keys(model.server.scheduled)).toEqual(["count"]);
    expect([...model.schedule.bounds]).toEqual([0, 30, 60, 90]);
    expect(model.parameters).toEqual({ calls: 40, agents: 2 });
    expect(model.warnings).toEqual([]);
  });

  test("may use parameters that use scheduled names, and the schedule wins over a parameter", () => {
    const model = day({ parameters: { agents: 9, working: "agents / 2" }, "server.count": "working" });
    expect(model.server.scheduled.count).toEqual([1, 0, 2]);
    expect([...model.schedule.values.working]).toEqual([1, 0, 2]);
  });

  test("may differ by class, and share one object where they are equal", () => {
    const { time } = day({
      "schedule.values.talk": ["2min", "30s", "120s"],
      "arrivals.classes": { a: 0.5, b: 0.5 },
      "server.time": { a: "talk", b: 7 },
    }).server.scheduled;
    expect(time.map(({ byClass }) => byClass.map(({ value }) => value))).toEqual([
      [2, 7],
      [0.5, 7],
      [2, 7],
    ]);
    expect(time[0]).toBe(time[2]);
  });

  test("include the probabilities of routes and steps, averaged over time", () => {
    const { paths, stations } = checkScenario(NETWORK);
    expect(paths[0][1]).toMatchObject({ probability: 0.6, scheduled: { probability: [0, 0.8] } });
    expect(stations[0].next).toMatchObject({ probabilities: [0.6], scheduled: { probabilities: [[0], [0.8]] } });
  });

  test("are read again from the filled-in scenario to the same model", () => {
    const property = fc.property(fc.oneof(exponentialSchedules(), scheduledScenarios()), (scenario) => {
      const model = checkScenario(scenario);
      expect(checkScenario(JSON.parse(JSON.stringify(model.scenario)))).toEqual(model);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

describe("an expression under values", () => {
  const wave = { step: 6, length: 24, values: { demand: "1 + sin(2 * pi * (time + 3) / 24)" } };
  const arrivals = { process: "poisson", rate: "demand" };

  test("is taken at the middle of each interval", () => {
    expect(constant(wave, { arrivals }).arrivals.scheduled.rate).toEqual([2, 1, 0, 1]);
  });

  test("gives way to parameters named pi and time", () => {
    const own = constant({ ...wave, values: { demand: "pi * time" } }, { arrivals, parameters: { pi: 2, time: 5 } });
    expect(own.arrivals).toEqual({ process: "poisson", rate: 10 });
  });
});

test.each([
  [{ step: "30min", length: "1h", start: "11:30 pm" }, ["23:30", "00:00"]],
  [{ step: "18h", length: "54h", start: "06:00" }, ["day 1 06:00", "day 2 00:00", "day 2 18:00"]],
  [{ step: "1d", length: "2d", start: "2024-02-28" }, ["2024-02-28", "2024-02-29"]],
  [{ step: "0.5s", length: "1s", start: "08:00" }, ["08:00:00.000", "08:00:00.500"]],
  [{ step: ["90min", "1h"] }, ["0min", "90min"]],
  [{ step: "20ms", length: "40ms" }, ["0ms", "20ms"]],
  [{ step: 1, labels: ["open", 2] }, ["open", "2"]],
])("the labels of %j", (schedule, labels) => {
  expect(constant(schedule).schedule.labels).toEqual(labels);
});

describe("a trace", () => {
  const arrivals = { process: "trace", times: [25, 31, 40] };

  test("settles the span, from the last whole step to the one that holds the last arrival", () => {
    expect([...constant({ step: 10 }, { arrivals }).schedule.bounds]).toEqual([20, 30, 40, 50]);
  });

  test("that outlasts the schedule gets a warning", () => {
    expect(constant({ step: 10, length: 40 }, { arrivals }).warnings).toEqual([
      expect.stringContaining("ends before 1 of the 3 arrivals"),
    ]);
  });
});

test.each([
  [{ agents: [1, 2] }, /agents: has 2 entries, but schedule.values.calls has 3, so row 3/],
  [{ agents: [1, -1, 2] }, /server.count: must be at least 0, but is -1 \(in row 2 .* 08:30, where agents = -1/],
  [{ agents: [1, 2, 2.5] }, /whole number.*row 3.*ceil/],
  [{ agents: [0, 0, 0] }, /is 0 in every interval/],
  [{ agents: [1, null, 2] }, /agents.1: has no value.*row 2/],
  [{ agents: [1, "unlimited", 2] }, /cannot be unlimited.*row 2/],
  [{ calls: [1, 2, -3] }, /arrivals.rate: must be at least 0.*row 3.*calls = -3/],
  [{ calls: [0, 0, 0] }, /nobody arrives in any interval/],
  [{ calls: "log(50 - time)" }, /calls: must be a finite number.*row 3/],
  [{ "arrivals.rate": "90 - calls - system" }, /at system = 1\).*in row 3/],
  [{ "server.speed": "agents" }, /server.speed: must be above 0.*row 2/],
  [{ "schedule.length": "2h" }, /is 120, but the 3 intervals of the lists last 90/],
  [{ calls: 1, agents: 1, "schedule.length": 100 }, /whole number of steps.*4 steps last 120/],
  [{ calls: 1, agents: 1, "schedule.length": 1e12 }, /at most 100000/],
  [{ calls: 1, agents: 1 }, /schedule.length: is missing/],
  [{ "schedule.step": "agents" }, /cannot be used in schedule.step/],
  [{ "schedule.start": "noon" }, /not a clock time/],
  [{ "queue.patience": "agents" }, /queue.patience: agents changes with the schedule.*server.count/],
  [{ "server.failures": { after: 9, repair: 1 } }, /cannot change with server.failures/],
  [{ "server.speed": [1, 2, 3, 4] }, /cannot change with a list of speeds/],
  [{ "arrivals.rate": [1, 2, 3] }, /is a list.*under schedule/],
  [{ schedule: null, "server.count": 1, "arrivals.rate": "1 + time" }, /time has a value only under schedule.values/],
  [{ "observe.time": 5 }, /observe: cannot be used with schedule/],
  [{ "run.rare": "loss" }, /run.rare: cannot be used with schedule/],
  [{ "schedule.repeat": true, "schedule.backlog": 2 }, /backlog: cannot be used with repeat/],
  [{ "schedule.repeat": true, "server.time": "1 + customer" }, /repeat: cannot be used with a time that uses customer/],
  [{ model: "slotted" }, /schedule: cannot be used with model: slotted/],
  [{ measures: ["cycle.mean"] }, /cycle has no meaning.*without schedule/],
  [{ measures: ["wait[busy].mean"] }, /phase busy has no meaning with a schedule/],
  [{ "schedule.values.loss": [1, 2, 3] }, /the name loss is taken by a measure/],
])("%j is refused", (overrides, message) => {
  expect(mistake(overrides)).toMatch(message);
});

test("one pass is refused if its last routes keep customers for ever", () => {
  const overrides = { share: [0, 1], "stations.a.next": { a: "share" } };
  expect(mistake(overrides, NETWORK)).toMatch(/stations.a: no route leads out/);
});

test("a backlog is enough to measure", () => {
  expect(day({ calls: [0, 0, 0], "schedule.backlog": 5 }).schedule.backlog).toBe(5);
});

test("a key gets a warning only if it has no effect in any interval", () => {
  const closed = { process: "finite", sources: 4, idle: 1 };
  const keysOf = (overrides) => day(overrides).warnings.map((warning) => warning.split(":")[0]);
  expect(keysOf({ arrivals: closed, "queue.patience": 1 })).toEqual(["schedule.values.calls"]);
  expect(keysOf({ arrivals: closed, "queue.patience": 1, agents: [4, 5, 4] })).toContain("queue.patience");
  expect(keysOf({ "run.warmup": 10 })).toEqual(["run.warmup"]);
});

test("utilisation may pass 1 where the count changes, and a derived measure keeps a scheduled name open", () => {
  const { measures } = day({ derived: { cost: "2 * agents" } });
  expect(measures.find(({ name }) => name === "utilisation").scalar.fraction).toBe(false);
  expect(measures.at(-1).formula).toEqual({ operator: "*", operands: [2, { variable: "agents" }] });
});

test("variants and sweeps set a scheduled name in the schedule, unless they remove that", () => {
  const variants = { more: { agents: [3, 1, 5] }, flat: { agents: 7, calls: 30, schedule: null } };
  const design = new Design({ ...DAY, variants });
  const [more, flat] = [0, 1].map((index) => design.instance(design.setting(index)).model);
  expect(more.server.scheduled.count).toEqual([3, 1, 5]);
  expect([flat.server.count, flat.schedule]).toEqual([7, undefined]);
  const swept = new Design(DAY, { overrides: { agents: "5,6", "schedule.start": "09:00" } });
  expect(swept.instance(swept.setting(1)).model).toMatchObject({
    server: { count: 6 },
    schedule: { labels: { 0: "09:00" } },
  });
});
