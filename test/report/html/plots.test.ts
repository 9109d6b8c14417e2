import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { type DrawnPlot, plotsOf } from "../../../src/report/html/plots.js";
import { resultPage } from "../../../src/report/html/result-page.js";
import { keptDistinct, shortened } from "../../../src/report/html/text-width.js";
import { simulateStudy } from "../../../src/study/index.js";
import { found, MM1, SLOTTED, simulated, solved, swept } from "./results.js";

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
  it("have a curve for each value of another parameter, and mark what is unstable", async () => {
    const result = await swept({ ...SLOTTED, sweep: { "server.time": [1, 2], rate: [0.6, 0.2, 0.4] } });
    const [plot] = plotsOf(result);
    expect(plot.svg).toContain("rate (per slot)");
    expect(rows(plot).map(({ series, x, y }) => [series, +x, +y])).toEqual([
      ...[0.2, 0.4, 0.6].map((rate) => ["server.time=1", rate, expect.closeTo(1 + rate / (2 - 2 * rate), 8)]),
      ...[0.2, 0.4].map((rate) => ["server.time=2", rate, expect.closeTo(2 + (2 * rate) / (1 - 2 * rate), 8)]),
    ]);
    expect(plot.labelledCsv).toContain("server.time=2,unstable,0.6,nan,");
    expect(plot.svg).toContain(">unstable</text>");
    expect(resultPage(result)).toContain("No values, since the system is unstable: server.time=2, rate=0.6.");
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

  it("spread a sweep over several decades on a logarithmic x axis, but not an even one", async () => {
    const svgOf = async (rate: number[]) =>
      plotsOf(await swept({ ...SLOTTED, sweep: { rate }, plot: { y: "delay.mean", log: false } }))[0].svg;
    expect(await svgOf([1e-4, 1e-3, 1e-2, 0.1])).toContain(">10⁻³</text>");
    expect(await svgOf([1e-4, 0.1, 0.2, 0.3])).not.toContain(">10⁻³</text>");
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
    const [plot, ...others] = plotsOf(await found({ ...SLOTTED, find }));
    expect(others.map(({ name }) => name)).toContain("delay-tail");
    expect(rows(plot, "best").map(({ x, y }) => [+x, +y])).toEqual([[0.3, expect.closeTo(3.5, 8)]]);
    expect(rows(plot, "target").map(({ y }) => +y)).toEqual([4, 4]);
  });
});

describe("a plot that is acted on", () => {
  const labelled = ({ labelledCsv }: DrawnPlot): string[][] => parse(labelledCsv);

  it("keeps a search without an answer in its place", async () => {
    const find = { vary: { time: [1, 2, 3] }, maximise: "time", subjectTo: "delay.mean <= 4" };
    const scenario = { ...SLOTTED, parameters: { rate: 0.1, time: 1 }, server: { time: "time" }, find };
    const [plot] = plotsOf(await found({ ...scenario, variants: { a: { rate: 0.3 }, b: { rate: 0.95 }, c: {} } }));
    expect(labelled(plot).map((row) => row.slice(1, 4))).toEqual([
      ["source", "variant", "best time (slots)"],
      ["chosen", "a", "2"],
      ["chosen", "c", "3"],
      ["nothing feasible", "b", "nan"],
    ]);
    expect(plot.svg).toMatch(/>a<.*>b<.*>c</s);
    const [hopeless] = plotsOf(await found({ ...scenario, sweep: { rate: [0.95, 2] } }));
    expect(labelled(hopeless).map(([, source]) => source)).toEqual(["source", "nothing feasible", "nothing feasible"]);
    expect(hopeless.svg).not.toContain("NaN");
  });

  it("has the load for x, unless a parameter has that name", async () => {
    const xs = (plot: DrawnPlot): number[] =>
      labelled(plot)
        .slice(1)
        .map(([, , x]) => +x);
    const result = await swept({ ...SLOTTED, sweep: { rate: [0.1, 0.25, 0.6] } });
    expect(xs(plotsOf(result, { plot: { x: "load", y: ["delay.mean"] } })[0])).toEqual([0.2, 0.5, 1.2]);
    const own = await swept({ ...SLOTTED, parameters: { load: 1, rate: "load / 10" }, sweep: { load: [1, 2] } });
    expect(xs(plotsOf(own, { plot: { x: "load", y: ["delay.mean"] } })[0])).toEqual([1, 2]);
    expect(xs(plotsOf(own, { plot: { x: "result.load", y: ["delay.mean"] } })[0])).toEqual([0.2, 0.4]);
  });

  it("shows values as they were written, and keeps the scenario's unit for programs", async () => {
    const arrivals = { process: "poisson", rate: "rps" };
    const result = await swept({ ...MM1, arrivals, parameters: { rps: "1/s" }, sweep: { rps: ["500/s", "700/s"] } });
    const [plot] = plotsOf(result);
    const [headings, ...body] = labelled(plot);
    expect(headings.slice(2, 4)).toEqual(["rps (per s)", "delay.mean (ms)"]);
    expect(body.filter(([, source]) => source === "exact").map(([, , x, y]) => [x, +y])).toEqual([
      ["500", expect.closeTo(2, 8)],
      ["700", expect.closeTo(1 / 0.3, 8)],
    ]);
    expect(plot.svg).toContain(">700</text>");
    expect(rows(plot).map(({ x }) => x)).toEqual(["0.5", "0.7"]);
    expect(resultPage(result)).toContain("<li>rps = 500/s to 700/s</li>");
  });

  it("is drawn for every named and derived measure", async () => {
    const measures = ["wait.p90", "wait.p95", "queue.mean", "delay.variance"];
    const derived = { cost: "2 * delay.mean" };
    const titles = plotsOf(await swept({ ...SLOTTED, measures, derived, sweep: { rate: [0.1, 0.3] } })).map(
      ({ title }) => title,
    );
    expect(titles).toEqual(expect.arrayContaining([...measures, "cost"].map((name) => `${name} against rate`)));
  });

  it("has the exact curve above an approximation", async () => {
    const [{ svg }] = plotsOf(await swept({ ...MM1, sweep: { "arrivals.rate": [0.2, 0.5] } }));
    const layers = svg.split('class="legend"')[0].match(/(?<=class=")(exact|approximation)/g);
    expect([layers[0], layers.at(-1)]).toEqual(["approximation", "exact"]);
  });

  it("marks an unreliable estimate, and the distributions of its run", async () => {
    const run = { length: 20_000, warmup: 1000 };
    const result = await swept({ ...SLOTTED, run, sweep: { rate: [0.1, 0.2] } }, simulateStudy);
    expect(plotsOf(result).filter(({ svg }) => svg.includes("unreliable"))).toEqual([]);
    result.points[1].measures["delay.mean"].simulation.reliable = false;
    const [plot] = plotsOf(result);
    expect(rows(plot, "simulated").map(({ x, reliable }) => [x, reliable])).toEqual([
      ["0.1", "1"],
      ["0.2", "0"],
    ]);
    for (const { svg } of [plot, ...plotsOf(result.points[1]).slice(0, 4)])
      expect(svg).toContain("simulated, unreliable");
  });

  it("does not let an unreliable estimate push an approximation off the plot", async () => {
    const result = await swept({ ...MM1, sweep: { "arrivals.rate": [0.5, 0.99] } });
    for (const [index, { measures }] of result.points.entries()) {
      const simulation = { estimate: 2 + index, low: 1, high: 4, reliable: false };
      Object.assign(measures["delay.mean"], { analytic: null, simulation });
    }
    expect(plotsOf(result, { plot: { y: ["delay.mean"] } })[0].svg).toContain(">100</text>");
  });

  it("keeps long names apart", async () => {
    const long = "of the northern data centre ".repeat(8);
    const names = ["first", "second"].map((word) => `pool ${long}${word} ${long}`.trim());
    const result = await swept({
      ...SLOTTED,
      variants: { [names[0]]: {}, [names[1]]: { rate: 0.2 } },
      sweep: { "server.time": [1, 2] },
    });
    for (const x of ["variant", "server.time"]) {
      const [{ svg }] = plotsOf(result, { plot: { x, y: ["delay.mean"] } });
      expect(svg).toMatch(/first.*second/s);
    }
    expect(new Set(keptDistinct(["a", "a", "2: a"], (text) => shortened(text, 100))).size).toBe(3);

    const derived = Object.fromEntries(["a", "A", "b"].map((end) => [`${"cost".repeat(21)}${end}`, "2 * delay.mean"]));
    const files = plotsOf(await swept({ ...SLOTTED, derived, sweep: { rate: [0.1, 0.2] } })).map(({ name }) => name);
    expect(files.filter((name) => name.startsWith("cost"))).toHaveLength(3);
    expect(new Set(files.map((name) => name.toLowerCase())).size).toBe(files.length);
  });
});

describe("the top of a page", () => {
  const tones = (html: string): string[] => html.match(/(?<=class="banner )\w+/g);

  it("gives the parameters, and the named measures first", async () => {
    const html = resultPage(await solved({ ...SLOTTED, measures: ["wait.p90"] }));
    expect(html).toContain("<li>rate = 0.3</li>");
    expect(html.match(/(?<=data-heading="measure">)[^<]+/)[0]).toBe("wait.p90");
  });

  it("is green only for a complete result", async () => {
    const run = { length: 20_000, warmup: 1000 };
    const find = { vary: { rate: [0.1, 0.2] }, maximise: "rate", subjectTo: "delay.mean <= 4" };
    const [single, search] = [await simulated({ ...SLOTTED, run }), await found({ ...SLOTTED, run, find })];
    expect([single, search].map(resultPage).map(tones)).toEqual([["green"], ["green", "green"]]);
    for (const result of [single, search.best]) {
      Object.assign(result.measures["delay.mean"], { analytic: null, verdict: "unchecked" });
      result.complete = false;
    }
    for (const html of [single, search].map(resultPage)) {
      expect(tones(html)).not.toContain("green");
      expect(html).not.toContain("Verdict: agrees");
    }
  });
});

it("shows the scenario's labels in a plot's title and on its axes, and keeps the name of its file", async () => {
  const labels = { load: "Load <ρ>", "delay.mean": "Response time", loss: "Lost" };
  const result = await swept({ ...MM1, sweep: { "arrivals.rate": [0.2, 0.4] }, plot: { x: "load", labels } });
  const [{ name, title, svg }] = plotsOf(result);
  expect([name, title]).toEqual(["delay-mean-by-load", "Response time against Load <ρ>"]);
  expect(svg).toContain(">Response time (ms)<");
  expect(svg).toContain(">Load &#60;ρ&#62;<");
  expect(result.warnings).toEqual([expect.stringMatching(/labels.loss.*has no effect/)]);
});

it("draws points with different units in the unit of the first", async () => {
  const result = await swept({
    ...MM1,
    parameters: { rate: "100/s" },
    arrivals: { process: "poisson", rate: "rate" },
    server: { time: { dist: "exponential", mean: "1ms" } },
    variants: { fine: { unit: "ms" }, coarse: { unit: "s" } },
    sweep: { rate: ["200/s", "500/s"] },
    plot: { y: ["delay.mean"] },
  });
  const [means, tails] = plotsOf(result);
  expect(means.svg).toContain("delay.mean (ms)");
  expect(rows(means)).toHaveLength(4);
  for (const { x, y } of rows(means)) expect(+y).toBeCloseTo(1 / (1 - x), 9);
  expect(seriesOf(tails)).toHaveLength(4);
  for (const { series, x, y } of rows(tails)) {
    const load = series.includes("200") ? 0.2 : 0.5;
    expect(y / (load * Math.exp((load - 1) * x))).toBeCloseTo(1, 3);
  }
});
