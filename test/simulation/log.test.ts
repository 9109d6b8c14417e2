import { describe, expect, it } from "vitest";
import { log, ScenarioError, type Visit } from "../../src/index.js";
import { checkScenario } from "../../src/scenario/index.js";
import { log as logOf, replicate } from "../../src/simulation/index.js";

const poisson = (mean: number) => ({ count: { dist: "poisson", mean } });
const exponential = (mean: number) => ({ dist: "exponential", mean });
const classes = { a: 0.4, b: 0.6 };
const event = (queue: object, server: object = {}) => ({
  model: "event",
  arrivals: { process: "poisson", rate: 0.8, classes },
  queue,
  server: { time: exponential(1), ...server },
});
const channel = (access: object, arrivals: object = poisson(0.8)) => ({ model: "contention", arrivals, access });
const times = Array.from({ length: 200 }, (_, row) => 5 + ((row * 37) % 200) * 0.7);
const sizes = times.map((_, row) => 1 + (row % 3));
const trace = { process: "trace", times, columns: { size: sizes } };
const rowsOf = async (scenario: object, count?: number): Promise<Visit[]> => [...(await log(scenario, { count }))];
const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

describe("the log gives back the tallies", () => {
  const LENGTH = 400;

  it.each([
    [
      "slotted",
      {
        arrivals: { ...poisson(0.5), classes },
        queue: { discipline: "priority", capacity: 3 },
        server: { time: { a: 1, b: 2 } },
      },
    ],
    [
      "slotted batches",
      {
        arrivals: poisson(0.8),
        queue: { discipline: "lifo" },
        server: { time: 2, batch: { max: 4 }, availability: 0.8 },
      },
    ],
    ["slotted replay", { arrivals: trace, queue: { capacity: 2 }, server: { count: 2, time: "size" } }],
    ["gated access", channel({ mechanism: "gated" })],
    ["free access", channel({ mechanism: "free" })],
    ["static access", channel({ mechanism: "static", s: 2 })],
    ["contention replay", channel({ mechanism: "dynamic", s: 2 }, { process: "trace", times })],
    ["patience", event({ discipline: "lifo", capacity: 3, patience: exponential(2) })],
    ["pre-emption", event({ discipline: "priority", preempt: "resume" })],
    ["round robin", event({ discipline: "round-robin", quantum: 0.3 })],
    ["failures in a replay", { ...event({}, { count: 2, failures: { after: 20, repair: 2 } }), arrivals: trace }],
    ["sharing", event({ discipline: "sharing" })],
    ["batches", event({}, { batch: { max: 3, timeout: 1 } })],
    ["collisions", event({}, { count: "unlimited", collisions: true })],
    ["event replay", { model: "event", arrivals: trace, queue: { capacity: 2 }, server: { count: 2, time: "size" } }],
  ])("%s", (_, scenario) => {
    const model = checkScenario(scenario);
    const { quantities, scalars } = replicate(model, { seed: 1, stage: "steps", index: 0, warmup: 0, length: LENGTH });
    const rows = [...logOf(model, 1, 2 * LENGTH)].filter(({ arrival }) => arrival <= LENGTH);
    const served = rows.filter(({ fate }) => fate === "served" || fate === "collided");
    const share = (...fates: string[]): number => meanOf(rows.map(({ fate }) => +fates.includes(fate)));
    const ratio = (key: string): number => (scalars[key] ? scalars[key].numerator / scalars[key].denominator : 0);
    expect(served.length).toBe(quantities.delay.weight);
    expect(meanOf(served.map(({ arrival, start }) => start - arrival))).toBeCloseTo(quantities.wait.mean, 10);
    expect(meanOf(served.map(({ arrival, end }) => end - arrival))).toBeCloseTo(quantities.delay.mean, 10);
    expect(share("refused", "collided")).toBeCloseTo(ratio("loss"), 12);
    expect(share("abandoned")).toBeCloseTo(ratio("abandonment"), 12);
    if ("delay[b]" in quantities)
      expect(served.filter((row) => row.class === "b").length).toBe(quantities["delay[b]"].weight);
    expect(rows.map(({ arrival }) => arrival)).toEqual(rows.map(({ arrival }) => arrival).sort((a, b) => a - b));
  });

  it("single trees, each on its own clock", async () => {
    const model = checkScenario(channel({ mechanism: "single" }, { count: 5 }));
    const { quantities } = replicate(model, { seed: 1, stage: "steps", index: 0, warmup: 0, length: 20 });
    expect(meanOf([...logOf(model, 1, 100)].map(({ end }) => end))).toBeCloseTo(quantities.delay.mean, 12);
  });

  it("retrials, with a row for each attempt", () => {
    const model = checkScenario(event({ capacity: 0, retry: { probability: 0.6, after: exponential(2) } }));
    const { scalars } = replicate(model, { seed: 1, stage: "steps", index: 0, warmup: 0, length: LENGTH });
    const all = [...logOf(model, 1, 4 * LENGTH)];
    const measured = new Set(all.filter(({ arrival }) => arrival <= LENGTH).map(({ customer }) => customer));
    const rows = all.filter(({ customer }) => measured.has(customer));
    expect(scalars.attempts).toMatchObject({ numerator: rows.length, denominator: measured.size });
    expect(rows.filter(({ fate }) => fate !== "retried").length).toBe(measured.size);
    expect(rows.filter(({ fate }) => fate === "refused").length).toBe(scalars.loss.numerator);
  });
});

describe("the log", () => {
  it.each([
    { discipline: "sharing" },
    { discipline: "shortest", preempt: "resume" },
    { discipline: "round-robin", quantum: 0.3 },
  ])("gives the work at speed 1, which the times do not show under $discipline", async (queue) => {
    const server = { time: "size", speed: 2.5 };
    const single = await rowsOf({ model: "event", arrivals: trace, queue, server });
    const stations = { a: { queue, server, next: "b" }, b: { queue, server: { ...server, speed: 4 } } };
    const network = await rowsOf({ arrivals: trace, stations });
    expect([single.length, network.length]).toEqual([200, 400]);
    for (const { row, work } of [...single, ...network]) expect(work).toBeCloseTo(sizes[row - 1], 12);
  });

  it("gives each member the work of its batch, and none to those who never start", async () => {
    const rows = await rowsOf(event({ patience: 1 }, { batch: { max: 3 } }), 300);
    expect(rows.some(({ fate }) => fate === "abandoned")).toBe(true);
    for (const { start, end, work } of rows)
      if (start === null) expect(work).toBeNull();
      else expect(work).toBeCloseTo(end - start, 9);
  });

  it.each(["slotted", "event"])("joins back to an unsorted %s trace by its row", async (model) => {
    const names = times.map((_, row) => (row % 5 === 0 ? "a" : "b"));
    const arrivals = { ...trace, classes: ["a", "b"], class: names };
    const rows = await rowsOf({ model, arrivals, server: { count: 4, time: { a: 1, b: "size" } } });
    expect(new Set(rows.map(({ row }) => row)).size).toBe(times.length);
    for (const { row, arrival, start, end, class: name } of rows) {
      expect(name).toBe(names[row - 1]);
      expect(arrival).toBeCloseTo(model === "event" ? times[row - 1] : Math.floor(times[row - 1] + 1e-9) + 1, 9);
      expect(end - start).toBeCloseTo(name === "a" ? 1 : sizes[row - 1], 9);
    }
  });

  it("follows the first customers of an overloaded queue to their ends", async () => {
    const rows = await rowsOf({ arrivals: { count: 3 }, server: { time: 1 } }, 300);
    expect(rows.map(({ end }) => end)).toEqual(rows.map((_, index) => index + 2));
  });

  it("lets later rows pass a customer who is never served, and gives that one last", async () => {
    const arrivals = {
      process: "modulated",
      transitions: [
        [0, 1],
        [0, 1],
      ],
      counts: [2, 1],
    };
    const visits = await log({ arrivals, queue: { discipline: "lifo" }, server: { time: 1 } }, { count: 100_010 });
    expect(visits.next().value).toMatchObject({ customer: 2, fate: "served" });
    expect([...visits].at(-1)).toMatchObject({ customer: 1, start: null, end: null, fate: null });
  });

  it("runs a discipline of the user's own", async () => {
    const source =
      "export default () => { const all = []; return { add: (c) => all.push(c), take: () => all.pop() }; }";
    const scenario = { arrivals: poisson(0.8), server: { time: 1 } };
    const own = await log(scenario, { count: 50, discipline: `data:text/javascript,${source}` });
    expect([...own]).toEqual(await rowsOf({ ...scenario, queue: { discipline: "lifo" } }, 50));
  });

  it("goes on beyond observe", async () => {
    expect(await rowsOf({ ...event({}), observe: { customer: 2 } }, 20)).toHaveLength(20);
  });

  it.each([
    [
      /no customers/,
      {
        model: "event",
        chain: {
          transitions: [
            [0.5, 0.5],
            [0.2, 0.8],
          ],
        },
      },
    ],
    [/no requests/, { model: "contention", tree: { work: [1, 1] }, access: { mechanism: "dynamic", s: 1 } }],
    [/single run/, { arrivals: poisson(0.1), server: { time: 1 }, sweep: { "server.time": [1, 2] } }],
  ])("is refused where there is none: %s", async (cause, scenario) => {
    await expect(log(scenario)).rejects.toThrow(ScenarioError);
    await expect(log(scenario)).rejects.toThrow(cause);
  });
});
