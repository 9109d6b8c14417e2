import { describe, expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { steps } from "../../../src/simulation/index.js";
import { eventPath } from "./path.js";

function play(scenario, script) {
  const path = eventPath({ arrivals: { interarrival: 1 }, ...scenario }, { script });
  path.kernel.advance(1000 * path.ticks);
  return { ...path, starts: path.fates.map(({ start }) => start), ...path.recorders.tallies() };
}
const at = (...times) => times.map((time) => [time]);
const valuesOf = ({ highs, weights }) => [...highs].flatMap((value, i) => new Array(weights[i]).fill(value));

it("follows six customers through one place and a patience of 2", () => {
  const script = [
    [0, 2],
    [0, 1],
    [1, 1],
    [2, 3],
    [3, 1],
    [6, 1],
    [20, 1],
  ];
  const { fates, quantities } = play(
    {
      queue: { capacity: 1, patience: 2 },
      server: { time: 1 },
      distributions: ["found", "workFound", "wait", "busyPeriod"],
    },
    script,
  );
  expect(fates.map(({ fate }) => fate).join(" ")).toBe("served served refused served abandoned served served");
  expect(fates.map(({ start }, i) => start - script[i][0])).toEqual([0, 2, NaN, 1, NaN, 0, 0]);
  expect(fates[4].at).toBe(5);
  expect(valuesOf(quantities.found)).toEqual([0, 0, 0, 1, 1, 1, 2]);
  expect(valuesOf(quantities.workFound)).toEqual([0, 0, 0, 1, 2, 2, 3]);
  expect(valuesOf(quantities.busyPeriod)).toEqual([7]);
});

describe("ties", () => {
  it("frees a place by expired patience before a retrial, and lets a retrial go before a fresh arrival", () => {
    // At time 3, customer 1 gives up, 2 tries again and 3 arrives. There is one place.
    const { fates } = play(
      { queue: { capacity: 1, patience: 2, retry: { probability: 1, after: 1.5 } }, server: { time: 4 } },
      at(0, 1, 1.5, 3),
    );
    expect(fates[1]).toMatchObject({ fate: "abandoned", at: 3 });
    expect(fates[2].start).toBe(4);
    expect(fates[3]).toMatchObject({ fate: "abandoned", at: 6.5 });
  });

  it("takes retrials of one instant in the order in which they were scheduled", () => {
    const { starts } = play(
      { queue: { capacity: 0, retry: { probability: 1, after: 2 } }, server: { time: 2 } },
      at(0, 0, 0, 0, 0),
    );
    expect(starts).toEqual([0, 2, 4, 6, 8]);
  });

  it("ticks after the arrivals and the expired patience of its instant", () => {
    const { starts, fates } = play(
      { queue: { patience: 0.5 }, server: { time: 1, clock: 1, count: 5 } },
      at(0.5, 0.7, 1, 1.6),
    );
    expect(fates[0].fate).toBe("abandoned");
    expect(starts.slice(1)).toEqual([1, 1, 2]);
  });

  it("lets services of 0.1 touch on a clock of 0.1", () => {
    const script = at(...Array.from({ length: 200 }, (_, i) => i / 10 + 0.05));
    const { fates } = play({ server: { count: "unlimited", time: 0.1, clock: 0.1, collisions: true } }, script);
    expect(fates.filter(({ fate }) => fate === "served")).toHaveLength(200);
  });

  it("fails all of a chain of overlapping services, and none that only touches", () => {
    const { fates } = play({ server: { count: "unlimited", time: 2, collisions: true } }, at(0, 1, 2, 4, 6, 6));
    expect(fates.map(({ fate }) => fate[0]).join("")).toBe("cccscc");
  });

  it("starts batches of 3 with a timeout of 5 at 2 and 15", () => {
    expect(play({ server: { time: 1, batch: { max: 3, timeout: 5 } } }, at(0, 1, 2, 10)).starts).toEqual([2, 2, 2, 15]);
  });

  it("fires a timeout after the fresh arrivals of its instant, also as a service ends", () => {
    const { starts } = play({ server: { time: 3, batch: { max: 4, timeout: 2 } } }, at(0, 2, 3, 5));
    expect(starts).toEqual([2, 2, 5, 5]);
  });

  it("counts a timeout from the oldest customer who still waits", () => {
    const { starts } = play(
      { queue: { discipline: "lifo" }, server: { time: 1, batch: { max: 2, timeout: 5 } } },
      at(0, 0, 0.2, 0.4, 0.6),
    );
    expect(starts).toEqual([0, 0, 5.2, 1, 1]);
  });

  it("switches off at a departure before an arrival of the same instant, and passes through shutdown and set-up", () => {
    const { starts } = play({ server: { time: 1, activation: { n: 3, t: 2, setup: 0.5, shutdown: 3 } } }, at(0, 3.5));
    expect(starts).toEqual([2.5, 7]);
  });

  it("refuses an arrival that finds just the workload limit, whatever came in between", () => {
    const classes = { steady: { interarrival: 1 }, balking: { process: "poisson", rate: 20 } };
    const scenario = { arrivals: { classes }, queue: { workLimit: 7, join: { balking: 0 } }, server: { time: 8 } };
    for (let seed = 0; seed < 10; seed++) {
      const { kernel, fates } = eventPath(scenario, { seed });
      kernel.advance(2.5);
      expect(fates.filter(({ classIndex }) => classIndex === 0)).toMatchObject([{ fate: "refused", at: 2 }]);
    }
  });

  it.each([
    [{ time: 0.3 }, 0.1, 2 / 3],
    [{ time: 0.03, speed: 0.1 }, 0.1, 2 / 3],
    [{ time: "1 / 3" }, "1 / 9", 2 / 3],
  ])("does not let rounding decide the tie of %j with gaps of %s", (server, interarrival, loss) => {
    const { kernel, fates, ticks } = eventPath({ arrivals: { interarrival }, queue: { capacity: 0 }, server });
    kernel.advance(3000 * ticks);
    const first = fates.slice(0, 9000);
    expect(first.filter(({ fate }) => fate === "refused").length / first.length).toBe(loss);
  });
});

it.each([{ n: 2 }, { t: 1 }])("sets up under %j while the server is under repair", (policy) => {
  // The server is down from 10 to 15, and the set-up runs from 12 to 16.
  const server = { time: 1, failures: { after: 10, repair: 5 }, activation: { ...policy, setup: 4 } };
  expect(play({ server }, at(11, 12)).starts).toEqual([16, 17]);
});

describe("sharing and speed", () => {
  it("splits the server equally", () => {
    const { fates } = play({ queue: { discipline: "sharing" }, server: { time: 1 } }, [
      [0, 3],
      [1, 1],
      [2, 1],
    ]);
    expect(fates.map(({ at }) => at)).toEqual([5, 3.5, 4.5]);
  });

  it("runs the remaining work on at the new speed", () => {
    const { fates } = play({ server: { time: 4, speed: "system" } }, at(0, 2));
    expect(fates.map(({ at }) => at)).toEqual([3, 7]);
  });
});

it("keeps the memory of those who reneged at the bottom of a stack bounded", () => {
  const { kernel, fates } = eventPath({
    arrivals: { process: "poisson", rate: 3 },
    queue: { discipline: "lifo", patience: 10 },
    server: { time: 1 },
  });
  kernel.advance(10000);
  expect(fates.filter(({ fate }) => fate === "abandoned").length / kernel.customers).toBeCloseTo(2 / 3, 1);
  expect(kernel.station.customers.work.length).toBeLessThanOrEqual(2048);
});

it("shows events one a row", () => {
  const model = checkScenario({
    model: "event",
    arrivals: { interarrival: 1 },
    queue: { capacity: 1 },
    server: { time: 2.5 },
  });
  expect(steps(model, 1, 4).rows).toEqual([
    ["1", "#0 arrives; #0 starts", "1", "1", ""],
    ["2", "#1 arrives", "2", "1", "#1"],
    ["3", "#2 arrives; #2 is lost", "2", "1", "#1"],
    ["3.5", "#0 leaves; #1 starts", "1", "1", ""],
  ]);
});
