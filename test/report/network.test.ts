import { describe, expect, it } from "vitest";
import { readSaved } from "../../src/cli/saved.js";
import { pointsCsv } from "../../src/report/csv.js";
import { findTable } from "../../src/report/find.js";
import { barsOf, timeOf } from "../../src/report/html/network/time-plot.js";
import { plotsOf } from "../../src/report/html/plots.js";
import { resultPage } from "../../src/report/html/result-page.js";
import { sweepTable } from "../../src/report/sweep.js";
import { resultTable } from "../../src/report/table.js";
import type { MeasureResult, Result } from "../../src/result.js";
import { nameAt, STATION_MEASURES } from "../../src/station-measures.js";
import { simulated, solved } from "./html/results.js";
import { AGREES, resultOf, search, solveSweep, UNCHECKED, unreliable } from "./support.js";

const exponential = (mean: number | string): object => ({ time: { dist: "exponential", mean } });

/** A Jackson network: `cpu` has the rate 2 and the load 0.4, and `disk` the rate 1 and the load `slow`. */
const FEEDBACK = {
  parameters: { slow: 0.5 },
  arrivals: { process: "poisson", rate: 1 },
  stations: {
    cpu: { server: exponential(0.2), next: { disk: 0.5 } },
    disk: { server: exponential("slow"), next: "cpu" },
  },
};

/** Three customers, whose delays are 6, 9 and 16. The four visits to `app` wait 5 in all, and hold it for 12. */
const REPLAY = {
  arrivals: { process: "trace", times: [0, 1, 2], path: { to: "app", timeout: 9, retries: 1, backoff: 1 } },
  stations: {
    app: { server: { time: 1 }, calls: ["db"], next: "disk" },
    db: { server: { time: 1 } },
    disk: { queue: { capacity: 0, whenFull: "block" }, server: { time: 4 } },
  },
};

/** One arrival every 10, so nobody waits. */
const spaced = (stations: object): object => ({
  arrivals: { process: "trace", times: [0, 10, 20, 30] },
  stations,
});

function rates({ network }: Result): Record<string, number | null> {
  return Object.fromEntries(network.flows.map(({ kind, from, to, rate }) => [`${kind} ${from} ${to}`, rate]));
}

/** Stations s0, s1, ... whose figures all agree, but for `odd`. The last is the busiest. */
function manyStations(count: number, odd: Record<string, MeasureResult>): Result {
  const stations = Array.from({ length: count }, (_, index) => ({
    name: `s${index}`,
    replicas: 1,
    servers: 1,
    load: 0,
  }));
  const usual = stations.flatMap(({ name }, index) =>
    STATION_MEASURES.map((it) => [nameAt(name, it), { ...AGREES, analytic: { ...AGREES.analytic, value: index } }]),
  );
  const bottleneck = { station: `s${count - 1}`, by: "utilisation" } as const;
  return resultOf(
    { "delay.mean": AGREES, ...Object.fromEntries(usual), ...odd },
    {
      scenario: { model: "network" },
      network: { stations, bottleneck, flows: [], flowKind: "simulated", overlaps: [] },
    },
  );
}

describe("the network part of a result", () => {
  it("is headed by a load only if the network is open", () => {
    const headed = (arrivals: object): string =>
      resultTable({ ...manyStations(1, {}), load: 290, scenario: { model: "network", arrivals } }).split("\n")[0];
    const closed = { process: "finite", sources: 30 };
    expect([closed, { classes: { a: closed, b: closed } }].map(headed)).toEqual(["Times in s.", "Times in s."]);
    expect(headed(FEEDBACK.arrivals)).toBe("Load 290. Times in s.");
  });

  it("has the loads, the bottleneck and the flows of the traffic equations", async () => {
    const result = await solved(FEEDBACK);
    expect(result.network).toMatchObject({
      stations: [
        { name: "cpu", replicas: 1, servers: 1, load: expect.closeTo(0.4) },
        { name: "disk", load: expect.closeTo(0.5) },
      ],
      bottleneck: { station: "disk", by: "utilisation" },
      flowKind: "exact",
    });
    const one = expect.closeTo(1);
    expect(rates(result)).toEqual({ "path null cpu": one, "next cpu disk": one, "next disk cpu": one });
  });

  it("calls the flows offered where customers overflow, and gives the overflow no rate", async () => {
    const first = { queue: { capacity: 0, whenFull: "spare" }, server: exponential(1) };
    const result = await solved({ ...FEEDBACK, stations: { first, spare: { server: exponential(0.5) } } });
    expect(result.network.flowKind).toBe("offered");
    expect(rates(result)).toEqual({ "path null first": 1, "overflow first spare": null });
  });

  it("scales the visits of a closed class to rates", async () => {
    const stations = { a: { server: exponential(1), next: "b" }, b: { server: exponential(1), next: "a" } };
    const result = await solved({ arrivals: { process: "finite", sources: 3 }, stations });
    // The four states are equally likely, and a station is empty in one.
    expect(rates(result)).toEqual({ "next a b": expect.closeTo(0.75), "next b a": expect.closeTo(0.75) });
    expect(barsOf(result, result.network).map(timeOf)).toEqual([expect.closeTo(1.5), expect.closeTo(1.5)]);
  });

  it("counts the attempts along each way in a simulation", async () => {
    const result = await simulated(REPLAY);
    const each = expect.closeTo((4 / 3) * result.measures.throughput.simulation.estimate);
    expect(rates(result)).toEqual({ "path null app": each, "call app db": each, "next app disk": each });
    expect(result.network).toMatchObject({ flowKind: "simulated", overlaps: ["unseen"] });
  });

  it.each([
    [1, "db"],
    [5, undefined],
  ])("blames a call only if the caller, with a service of %d, mostly waits for it", async (time, heldBy) => {
    const app = { server: { time }, calls: ["cache", "db"] };
    const result = await simulated(spaced({ app, cache: { server: { time: 1 } }, db: { server: { time: 3 } } }));
    expect(result.network.bottleneck).toEqual({ station: "app", by: "utilisation", heldBy });
    expect(resultTable(result)).toContain(
      heldBy ? "80% of that time its servers wait for calls, above all at db" : "44%",
    );
  });

  it("is read back whole, and refused if it names an unknown station", async () => {
    const result = await simulated(REPLAY);
    expect(resultPage(readSaved(JSON.stringify(result), "saved.json"))).toBe(resultPage(result));
    result.network.flows[0].to = "nowhere";
    expect(() => readSaved(JSON.stringify(result), "saved.json")).toThrow("a station that is not there");
  });
});

describe("the table of stations", () => {
  it("follows the named measures, in 80 columns", async () => {
    const text = resultTable(await solved({ ...FEEDBACK, unit: "ms", measures: ["wait[cpu].mean"] }));
    expect(text).toMatch(/^wait\[cpu\]\.mean +0\.133333 [\s\S]*times in ms and throughput per ms/m);
    expect(text).not.toContain("wait[disk]");
    expect(text).toMatch(/^disk < +1 +0\.5 +1 +1 +0\.5 +1$/m);
    const lines = text.slice(text.indexOf("Stations:"), text.indexOf("Bottleneck")).split("\n");
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(80);
  });

  it("marks every doubtful figure", () => {
    const text = resultTable(
      manyStations(4, {
        "wait[s0].mean": unreliable(AGREES),
        "wait[s1].mean": { ...UNCHECKED, simulation: null, infinite: true, reason: "the tail is heavy" },
        "wait[s2].mean": { ...UNCHECKED, simulation: { estimate: 2, low: 1, high: 3 } },
        "wait[s3].mean": { ...AGREES, verdict: "disagrees" },
      }),
    );
    expect(text).toMatch(/^s0 .* 2\* +2 +unreliable +\[1\]\ns1 .* infinite +2 +4\/5 agree +\[2\]$/m);
    expect(text).toMatch(/^s2 .* 2\? +2 +4\/5 agree\ns3 < .* 2! +2 +disagrees$/m);
    expect(text).toContain("[2] the tail is heavy");
  });

  it("shows the busiest of 1,000, and hides no disagreement", () => {
    const result = manyStations(1000, {
      "wait[s3].mean": { ...AGREES, verdict: "disagrees" },
      "wait[s4].mean": unreliable(AGREES),
    });
    const text = resultTable(result);
    expect(text.match(/^s\d+/gm)).toEqual(Array.from({ length: 20 }, (_, rank) => `s${999 - rank}`));
    expect(text).toContain("980 more stations.\nAmong those, figures disagree at 1 and are unreliable at 1.");
    expect(text).toMatch(/^wait\[s3\]\.mean .* disagrees$/m);
    expect(resultPage(result)).toContain("There is no diagram: this network has 1,000 stations");
  });
});

describe("sweeps and searches of a network", () => {
  it("name the bottleneck of each point, unstable ones included", async () => {
    const result = await solveSweep({ ...FEEDBACK, sweep: { slow: [0.1, 0.5, 2] } });
    expect(sweepTable(result)).toMatch(/bottleneck +verdict\n.* cpu\n.* disk\n.* disk +unstable\n/);
    const lastCells = [...pointsCsv(result.points, { many: true })].map((line) => line.trim().split(",").at(-1));
    expect(lastCells).toEqual(["bottleneck", "cpu", "disk", "disk"]);
    expect(plotsOf(result).map(({ title }) => title)).toContain("utilisation[cpu], utilisation[disk] against slow");
  });

  it("name that of each answer", async () => {
    const find = { maximise: "slow", vary: { slow: [0.1, 0.5] }, subjectTo: ["delay.mean < limit"] };
    const parameters = { slow: 0.5, limit: 1 };
    const result = await search({ ...FEEDBACK, parameters, find, sweep: { limit: [1, 2] }, run: { length: 200 } });
    expect(findTable(result)).toMatch(/bottleneck.*\n.* cpu .*\n.* disk /);
  });
});

describe("where a customer's time goes", () => {
  it("adds up to the delay, with the time of a call counted once", async () => {
    const app = { server: { time: 1 }, calls: [{ to: "db", times: 2 }] };
    const result = await simulated(spaced({ app, db: { server: { time: 3 } } }));
    expect(barsOf(result, result.network).map(timeOf)).toEqual([expect.closeTo(1), expect.closeTo(6)]);
    expect(plotsOf(result)[1].notes).toContain("The stations add up to 7, and delay.mean is 7.");
  });

  it("counts every visit, and says that unseen attempts count", async () => {
    const result = await simulated(REPLAY);
    const [app] = barsOf(result, result.network);
    expect(app.parts.map(([, time]) => time)).toEqual([5, 4, 8].map((time) => expect.closeTo(time / 3)));
    expect(plotsOf(result)[1].notes.join(" ")).toContain("after their caller has stopped waiting");
  });
});
