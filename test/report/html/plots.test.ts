import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { type DrawnPlot, plotsOf } from "../../../src/report/html/plots.js";
import { resultPage } from "../../../src/report/html/result-page.js";
import { found, MM1, SLOTTED, solved, swept } from "./results.js";

function rows({ csv }: DrawnPlot, source = "exact"): Record<string, string>[] {
  return parse<Record<string, string>>(csv, { columns: true }).filter((row) => row.source === source);
}

const seriesOf = (plot: DrawnPlot): string[] => [...new Set(rows(plot).map(({ series }) => series))];

describe("the plots of a distribution", () => {
  it("bin a real-valued distribution without its atom, and follow its tail", async () => {
    const [histogram, tail] = plotsOf(await solved(MM1));
    const beyond = (x: string): number => 0.5 * Math.exp(-x / 2);
    expect(histogram.notes[0]).toContain("P(wait=0) = 0.5;");
    expect(histogram.svg).toContain("wait (ms)");
    expect(rows(histogram)[0].from).toBe("0");
    expect(rows(histogram).length).toBeGreaterThan(10);
    for (const { from, to, probability } of rows(histogram))
      expect(+probability).toBeCloseTo(beyond(from) - beyond(to), 9);
    for (const { x, y } of rows(tail)) expect(y / beyond(x)).toBeCloseTo(1, 3);
    expect(+rows(tail).at(-1).y).toBeLessThan(1e-8);
  });

  it("keep a long distribution small, and lose none of its bulk", async () => {
    const result = await solved({ ...SLOTTED, parameters: { rate: 0.495 }, distributions: ["delay"] });
    expect(result.distributions.delay.values.length).toBeGreaterThan(3000);
    const bins = rows(plotsOf(result)[0]);
    expect(bins[0].from).toBe("1.5");
    expect(bins.length).toBeLessThanOrEqual(70);
    const beyond = result.distributions.delay.tail.analytic[Math.floor(bins.at(-1).to)];
    expect(beyond).toBeLessThan(0.005);
    expect(bins.reduce((sum, { probability }) => sum + +probability, beyond)).toBeCloseTo(1, 9);
    expect(resultPage(result).length).toBeLessThan(80_000);
  });

  it("give way to a sentence if it has one value", async () => {
    const result = await solved({ arrivals: { count: { dist: "bernoulli", p: 0.5 } }, server: { time: 1 } });
    expect(plotsOf(result).map(({ name }) => name)).toEqual(["system-histogram", "system-tail"]);
    expect(resultPage(result)).toContain("It is always 1.");
  });

  it("stand under a heading in plain words", async () => {
    const arrivals = { ...SLOTTED.arrivals, classes: { high: 0.5, low: 0.5 } };
    const result = await solved({ ...SLOTTED, arrivals, distributions: ["system", "wait[high]", "busyPeriod"] });
    expect(resultPage(result).match(/(?<=<h2>).*(?=<\/h2>)/g)).toEqual(
      expect.arrayContaining(["Customers in the system", "Waiting time: wait[high]", "Distribution of busyPeriod"]),
    );
  });

  it("go as deep as a tail that was asked for", async () => {
    const [, tail] = plotsOf(await solved({ ...SLOTTED, measures: ["P(delay>58)"], distributions: ["delay"] }));
    expect(+rows(tail).find(({ x }) => x === "58").y).toBeLessThan(1e-11);
  });
});

describe("the plots of a sweep", () => {
  it("have a curve for each value of another parameter, and leave out what is unstable", async () => {
    const result = await swept({ ...SLOTTED, sweep: { "server.time": [1, 2], rate: [0.6, 0.2, 0.4] } });
    const [plot] = plotsOf(result);
    expect(plot.svg).toContain("rate (per slot)");
    expect(rows(plot).map(({ series, x, y }) => [series, +x, +y])).toEqual([
      ...[0.2, 0.4, 0.6].map((rate) => ["server.time=1", rate, expect.closeTo(1 + rate / (2 - 2 * rate), 8)]),
      ...[0.2, 0.4].map((rate) => ["server.time=2", rate, expect.closeTo(2 + (2 * rate) / (1 - 2 * rate), 8)]),
    ]);
    expect(resultPage(result)).toContain("Left out, since the system is unstable: server.time=2, rate=0.6.");
  });

  it("take a measure for x, and join measures of one unit", async () => {
    const plot = { x: "utilisation", y: ["delay.mean", "wait.mean", "system.mean"], log: true };
    const [times, contents] = plotsOf(await swept({ ...SLOTTED, sweep: { rate: [0.1, 0.25] }, plot }));
    expect(seriesOf(times)).toEqual(["delay.mean", "wait.mean"]);
    expect(rows(contents).map(({ x }) => +x)).toEqual([expect.closeTo(0.2), expect.closeTo(0.5)]);
  });

  it("label every tick of a logarithmic axis", async () => {
    const [{ svg }] = plotsOf(
      await swept({ ...SLOTTED, sweep: { rate: [0.1, 0.47] }, plot: { y: "wait.mean", log: true } }),
    );
    for (const tick of [0.2, 0.5, 1, 2, 5, 10, 20]) expect(svg).toContain(`>${tick}</text>`);
  });

  it("overlay the tails of the variants", async () => {
    const result = await swept({
      ...SLOTTED,
      arrivals: { ...SLOTTED.arrivals, classes: { high: 0.5, low: 0.5 } },
      distributions: ["delay[high]", "delay[low]"],
      variants: { fifo: {}, priority: { "queue.discipline": "priority" } },
    });
    expect(seriesOf(plotsOf(result).at(-1))).toHaveLength(4);
    const high = plotsOf(result, { tails: ["delay[high]"] }).at(-1);
    const drawn = rows(high).filter(({ series }) => series === "priority");
    expect(seriesOf(high)).toEqual(["fifo", "priority"]);
    expect(drawn.length).toBeGreaterThan(5);
    expect(drawn.map(({ y }) => +y)).toEqual(
      drawn.map(({ x }) => result.points[1].distributions["delay[high]"].tail.analytic[x]),
    );
  });

  it("mark the target and the best point of a search", async () => {
    const find = { vary: { rate: [0.1, 0.2, 0.3, 0.4] }, maximise: "rate", subjectTo: "delay.mean <= 4" };
    const [plot] = plotsOf(await found({ ...SLOTTED, find }));
    expect(rows(plot, "best").map(({ x, y }) => [+x, +y])).toEqual([[0.3, expect.closeTo(3.5, 8)]]);
    expect(rows(plot, "target").map(({ y }) => +y)).toEqual([4, 4]);
  });
});
