/** The rules of a schedule, on paths without randomness that were worked out on paper. */
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { log, replicate, steps } from "../../../src/simulation/index.js";
import { talliesOfInterval } from "../../../src/simulation/schedule/packing.js";

const every = (gap) => ({ process: "renewal", interarrival: gap });

/** A figure for the whole schedule, followed by those of its intervals. */
function figuresOf(scenario, replication = {}) {
  const model = checkScenario(scenario);
  const tallies = replicate(model, { seed: 1, stage: "test", index: 0, warmup: 0, length: 2, ...replication });
  const all = [tallies, ...model.schedule.labels.map((_, i) => talliesOfInterval(tallies.intervals, i))];
  expect(tallies.unfinished).toBe(0);
  return (key) =>
    all.map(({ quantities, scalars }) => {
      const { weight, mean, numerator = weight * mean, denominator = weight } = quantities[key] ?? scalars[key];
      return denominator === 0 ? null : numerator / denominator;
    });
}

const near = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 10)));
const pathOf = (scenario) => [...log(checkScenario(scenario), 1, 100)];
const column = (scenario, name) => pathOf(scenario).map((visit) => visit[name]);

describe("a count that falls and rises", () => {
  // Customers arrive at 1, 2, ..., 11 and need 3 each. The one due at 12 does not come.
  const scenario = {
    model: "event",
    schedule: { step: 4, values: { agents: [3, 1, 4] } },
    arrivals: every(1),
    server: { count: "agents", time: 3 },
  };

  it("lets services run on, starts none until there is room, and starts at once on a rise", () => {
    expect(column(scenario, "start")).toEqual([1, 2, 3, 6, 8, 8, 8, 9, 11, 11, 11]);
  });

  it("gives a customer to the interval of its arrival, and time to the interval in which it passes", () => {
    const figures = figuresOf(scenario);
    expect(figures("wait")).toEqual(near([12 / 11, 0, 8 / 4, 4 / 4]));
    expect(figures("utilisation")).toEqual(near([27 / 32, 6 / 12, 5 / 4, 16 / 16]));
    expect(figures("throughput")).toEqual(near([7 / 12, 0, 3 / 4, 4 / 4]));
  });

  it("shows the changes among the steps", () => {
    const events = steps(checkScenario(scenario), 1, 100).rows.map(([time, event]) => `${time} ${event}`);
    expect(events).toContain("8 the interval 8s begins; #4 #5 #6 starts");
    expect(events).toContain("12 the schedule ends");
  });
});

it("counts a backlog, but does not measure its customers, and admits it beyond the capacity", () => {
  const schedule = { step: 5, length: 10, backlog: 3 };
  const station = { queue: { capacity: 1 }, server: { time: 2 } };
  const single = figuresOf({ model: "event", schedule, arrivals: every(5), ...station });
  const network = figuresOf({
    schedule,
    arrivals: every(5),
    stations: { desk: { ...station, next: "end" }, end: { server: { time: 1 } } },
  });
  for (const [system, wait] of [
    [single("system"), single("wait")],
    [network("system[desk]"), network("wait[desk]")],
  ]) {
    expect(system).toEqual(near([15 / 10, 11 / 5, 4 / 5]));
    expect(wait).toEqual(near([1, null, 1]));
  }
});

it("draws work at admission, and changes the speed of what is left", () => {
  const schedule = { step: 4, values: { size: [6, 1], pace: [1, 2] } };
  const scenario = { model: "event", schedule, arrivals: every(3), server: { time: "size", speed: "pace" } };
  // The first has 5 left at time 4. The second comes at 6 with work 1.
  expect(column(scenario, "end")).toEqual([6.5, 7]);
});

it("throws nobody out when the capacity falls", () => {
  const schedule = { step: 3.5, values: { places: [5, 0] } };
  const scenario = {
    model: "event",
    schedule,
    arrivals: every(1),
    queue: { capacity: "places" },
    server: { time: 2.25 },
  };
  expect(column(scenario, "fate")).toEqual(["served", "served", "served", "refused", "refused", "refused"]);
});

it("shares the servers that there are now", () => {
  const schedule = { step: 3, values: { cores: [2, 0, 1] }, backlog: 2 };
  const scenario = {
    model: "event",
    schedule,
    arrivals: every(100),
    queue: { discipline: "sharing" },
    server: { count: "cores", time: 4 },
  };
  expect(column(scenario, "end")).toEqual([8, 8]);
  expect(figuresOf(scenario)("utilisation")).toEqual(near([8 / 9, 1, null, 2 / 3]));
});

it("shares the server among the whole backlog, and refuses others until there is a place", () => {
  const scenario = {
    model: "event",
    schedule: { step: 6, length: 6, backlog: 3 },
    arrivals: every(4),
    queue: { discipline: "sharing", capacity: 1 },
    server: { time: 2 },
    measures: ["queue.mean"],
  };
  expect(["system", "queue", "loss"].map((name) => figuresOf(scenario)(name)[0])).toEqual([3, 0, 1]);
});

it.each(["fifo", "sharing"])("keeps a customer without work until there is a server, under %s", (discipline) => {
  const scenario = {
    model: "event",
    schedule: { step: 2.5, values: { agents: [0, 1] } },
    arrivals: every(1),
    queue: { discipline },
    server: { count: "agents", time: 0 },
  };
  expect(column(scenario, "end")).toEqual([2.5, 2.5, 3, 4]);
});

describe("those who can never be served", () => {
  const closing = { step: 2.5, values: { agents: [1, 0] } };
  const desk = { count: "agents", time: 0.25 };
  const base = { model: "event", schedule: closing, arrivals: every(1), server: desk };

  it.each([
    ["a line", {}],
    ["a line by size", { queue: { discipline: "shortest" } }],
    ["sharing", { queue: { discipline: "sharing" } }],
    ["an orbit", { queue: { capacity: 1, retry: { probability: 1, after: 0.125 } } }],
  ])("are lost from %s", (_, more) => {
    expect(figuresOf({ ...base, ...more })("loss")).toEqual([0.5, 0, 1]);
  });

  it("have no wait and are not answered, though under sharing they seem to start", () => {
    const measures = ["wait.mean", "answeredWithin(1)"];
    const figures = figuresOf({ ...base, queue: { discipline: "sharing" }, measures });
    expect(figures("wait")).toEqual([0, 0, null]);
    expect(figures("answeredWithin(1)")).toEqual([0.5, 1, 0]);
  });

  it("abandon if they have patience", () => {
    const figures = figuresOf({ ...base, queue: { patience: 50 } });
    expect([figures("loss"), figures("abandonment")]).toEqual([
      [0, 0, 0],
      [0.5, 0, 1],
    ]);
  });

  it("are lost from a batch that never fills, at servers that go on failing", () => {
    const server = { time: 0.25, batch: { max: 3, threshold: 3 }, failures: { after: 7, repair: 1 } };
    expect(figuresOf({ ...base, schedule: { step: 2.5, length: 5 }, server })("loss")).toEqual([0.25, 0, 0.5]);
  });

  it("fail with their callers, and are no deadlock", () => {
    const stations = { app: { server: { time: 0.25 }, calls: ["db"] }, db: { server: desk } };
    expect(figuresOf({ schedule: closing, arrivals: every(1), stations })("failure")).toEqual([0.5, 0, 1]);
  });
});

it("gives a visit to the interval in which it reached its station, and follows scheduled routes", () => {
  const figures = figuresOf({
    schedule: { step: 4, values: { share: [0, 1] } },
    arrivals: every(3),
    stations: { a: { server: { time: 2.5 }, next: { b: "share" } }, b: { server: { time: 4 } } },
  });
  // They reach b at 5.5 and, after the end, at 8.5.
  expect(figures("wait[b]")).toEqual(near([0.5, null, 0.5]));
  expect(figures("delay")).toEqual(near([7, 6.5, 7.5]));
});

it("carries the queue over from one period to the next", () => {
  const schedule = { step: 2, values: { agents: [2, 0] }, repeat: true };
  const scenario = { model: "event", schedule, arrivals: every(1), server: { count: "agents", time: 0.5 } };
  // Those who come at 2 and 3 start at 4, and hold up the one who comes then.
  expect(figuresOf(scenario, { warmup: 7, length: 39 })("wait")).toEqual(near([3.5 / 4, 0.25, 1.5]));
});
