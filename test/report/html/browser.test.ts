/** The pages in a real browser. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { resultPage } from "../../../src/report/html/result-page.js";
import { validationPage } from "../../../src/report/html/validation-page.js";
import { parseText } from "../../../src/scenario/index.js";
import { simulateStudy } from "../../../src/study/index.js";
import { lacksChromium, launchChromium } from "../../chromium.js";
import { scratchFolder } from "../../cli/command.js";
import { found, MM1, SLOTTED, simulated, solved, swept } from "./results.js";

const MARKUP = `"'></title></script></svg><b id="x">&amp;<img src="missing.png">`;
const FORMULA = "=SUM(A1:A9)";

describe.skipIf(lacksChromium)("a page in Chromium", () => {
  const folder = scratchFolder();
  const troubles: string[] = [];
  let browser: Browser;
  let page: Page;
  let url: string;

  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 360, height: 800 }, offline: true });
    page.on("console", (message) => troubles.push(`console: ${message.text()}`));
    page.on("pageerror", ({ message }) => troubles.push(message));
    page.on("request", (request) => request.url() === url || troubles.push(`request: ${request.url()}`));
  });
  afterEach(() => expect(troubles.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  async function open(name: string, html: string): Promise<void> {
    writeFileSync(join(folder, name), html);
    url = pathToFileURL(join(folder, name)).href;
    await page.goto(url);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await page.evaluate(misplacedText)).toEqual([]);
  }

  async function saved(within: Locator | Page, name: string): Promise<{ file: string; text: string }> {
    const [download] = await Promise.all([page.waitForEvent("download"), within.getByRole("button", { name }).click()]);
    return { file: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  const figure = (title: string): Locator => page.locator("figure", { hasText: title });

  it("draws a run's values where the axes say, and saves them", async () => {
    const result = await simulated(SLOTTED);
    const { tail, simulation } = result.distributions.delay;
    await open("run.html", resultPage(result));
    expect(await page.locator("figure").count()).toBe(5);

    const drawn = await figure("Tail of delay").evaluate(readOff, true);
    expect(drawn.dots.length).toBeGreaterThan(8);
    expect(drawn.curve.length).toBeGreaterThan(20);
    for (const [x, y] of drawn.dots) expect(y / tail.simulation[Math.round(x)]).toBeCloseTo(1, 2);
    for (const [x, y] of drawn.curve) expect(y / tail.analytic[Math.round(x)]).toBeCloseTo(1, 2);
    for (const [x, y] of drawn.highs) expect(y / tail.high[Math.round(x)]).toBeCloseTo(1, 2);
    const { bars } = await figure("Distribution of delay").evaluate(readOff, false);
    expect(bars.length).toBeGreaterThan(8);
    for (const [x, y] of bars) expect(y).toBeCloseTo(simulation[Math.round(x)], 3);

    const csv = await saved(figure("Tail of delay"), "Save CSV");
    expect(csv.file).toBe("delay-tail.csv");
    expect(parse(csv.text)[0].slice(2, 4)).toEqual(["delay (slots)", "P(delay > x)"]);
    expect(csv.text).toContain(`simulated,4,${tail.simulation[4]},${tail.low[4]},${tail.high[4]},`);
    const repeated = await simulated(parseText((await saved(page, "Save the scenario")).text).input);
    expect(repeated).toEqual(result);
  });

  it("draws a sweep's values, and keeps names as text in the page and in its files", async () => {
    const variants = { [MARKUP]: {}, [FORMULA]: { "server.time": 1 } };
    const scenario = { ...SLOTTED, title: MARKUP, variants, sweep: { rate: [0.1, 0.3] }, plot: { y: "delay.mean" } };
    const result = await swept(scenario, simulateStudy);
    await open("sweep.html", resultPage(result));
    expect([await page.title(), await page.locator("h1").textContent()]).toEqual([MARKUP, MARKUP]);
    expect(await page.locator("td").first().textContent()).toBe(MARKUP);

    const curves = figure("delay.mean against rate");
    expect((await curves.evaluate(readOff, false)).dots).toEqual(
      result.points.map(({ parameters, measures }) => [
        expect.closeTo(parameters.rate, 3),
        expect.closeTo(measures["delay.mean"].simulation.estimate, 2),
      ]),
    );
    const names = parse((await saved(curves, "Save CSV")).text).map(([series]) => series);
    expect(new Set(names)).toEqual(new Set(["series", MARKUP, `'${FORMULA}`]));

    const svg = await saved(curves, "Save SVG");
    expect(svg.file).toBe("delay-mean-by-rate.svg");
    const standalone = await page.evaluate((text) => {
      const file = new DOMParser().parseFromString(text, "image/svg+xml");
      return {
        foreign: file.querySelectorAll("parsererror, b, img").length,
        legend: file.querySelector(".legend").textContent,
      };
    }, svg.text);
    expect(standalone).toEqual({ foreign: 0, legend: expect.stringContaining("</svg><b") });

    await open("categories.html", resultPage({ ...result, plot: { x: "variant", y: ["delay.mean"], log: false } }));
    expect(await page.locator("b, img").count()).toBe(0);
  });

  it("shows a solution with real times", async () => {
    await open("solved.html", resultPage(await solved(MM1)));
    const { curve } = await figure("Tail of wait").evaluate(readOff, true);
    expect(curve.length).toBeGreaterThan(20);
    for (const [x, y] of curve) expect(y / (0.5 * Math.exp(-x / 2))).toBeCloseTo(1, 2);
  });

  it("states and marks the best point of a search", async () => {
    const find = { vary: { rate: [0.1, 0.2, 0.3, 0.4] }, maximise: "rate", subjectTo: "delay.mean <= 4" };
    await open("search.html", resultPage(await found({ ...SLOTTED, find })));
    expect(await page.locator(".banner p").first().textContent()).toBe("Best: rate = 0.3");
    expect(await page.locator(".banner .detail").first().textContent()).toMatch(/^delay\.mean <= 4: 3\.5, met/);
    const { best } = await figure("delay.mean against rate").evaluate(readOff, false);
    expect(best).toEqual([[expect.closeTo(0.3, 3), expect.closeTo(3.5, 2)]]);
  });

  it("keeps the first column in view, and is dark only on a screen", async () => {
    const variants = { "a variant with a name that is wider than half a phone": {}, other: { rate: 0.2 } };
    await open("dark.html", resultPage(await swept({ ...SLOTTED, variants, measures: ["wait.p90", "queue.mean"] })));
    const cell = page.locator("td").first();
    const before = await cell.boundingBox();
    expect(
      await page.locator(".scroll").evaluate((box) => Object.assign(box, { scrollLeft: 999 }).scrollLeft),
    ).toBeGreaterThan(50);
    expect((await cell.boundingBox()).x).toBeCloseTo(before.x, 0);
    expect(before.width).toBeLessThan(180);

    const plot = figure("delay.mean by variant");
    const colours = (): Promise<string[]> =>
      plot.evaluate((it) => ["rect", "text"].map((part) => getComputedStyle(it.querySelector(part)).fill));
    const light = { colours: await colours(), file: await saved(plot, "Save SVG") };
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await colours()).toEqual(["rgb(20, 25, 31)", "rgb(227, 232, 237)"]);
    expect(await saved(plot, "Save SVG")).toEqual(light.file);
    await page.emulateMedia({ media: "print" });
    expect(await colours()).toEqual(light.colours);
    await page.emulateMedia({ media: null, colorScheme: "light" });
  });

  it("draws a network for a narrow screen and a wide one, with no text on other text", async () => {
    const server = { time: 1 };
    const stations = {
      app: { replicas: 3, server, calls: ["db"], next: { app: 0.2, db: 0.3 } },
      db: { queue: { capacity: 0, whenFull: "spare" }, server },
      spare: { server: { ...server, count: "unlimited" } },
    };
    const result = await simulated({ arrivals: { process: "poisson", rate: 0.5 }, stations, run: { length: 50 } });
    await open("network.html", resultPage(JSON.parse(JSON.stringify(result).replaceAll("spare", "<b>&amp;"))));
    const diagram = page.locator(".diagram:visible");
    expect(await diagram.locator(".stations text[font-weight]").allTextContents()).toEqual(
      expect.arrayContaining(["app", "db", "<b>&amp;", "bottleneck"]),
    );
    const rates = (await diagram.locator(".flows text").allTextContents()).map(Number);
    expect(rates).toEqual(result.network.flows.map(({ rate }) => expect.closeTo(rate, 2)));
    await page.setViewportSize({ width: 1200, height: 800 });
    expect(await diagram.getAttribute("class")).toBe("diagram wide");
    expect(await page.evaluate(misplacedText)).toEqual([]);
    await page.setViewportSize({ width: 360, height: 800 });
  });

  it("lists the failures of a validation first", async () => {
    const measure = { measure: "delay.mean", expected: 3, tolerance: 0, solved: null, simulated: null };
    const cases = [
      { id: "right", verdict: "passed", measures: [{ ...measure, verdict: "passed" }] },
      { id: MARKUP, verdict: "failed", measures: [{ ...measure, verdict: "failed", reason: MARKUP }] },
    ];
    await open(
      "validation.html",
      validationPage({ format: 1, version: "1", passed: 1, failed: 1, cases, sections: [] }),
    );
    expect(await page.locator("h2").allTextContents()).toEqual(["Failures", "Cases"]);
    expect(await page.locator("td").first().textContent()).toBe(MARKUP);
  });
});

/** In the browser: the text of plots that leaves its plot, or lies on other text. Slanted labels have no tight box. */
function misplacedText(): string[] {
  return [...document.querySelectorAll("figure > svg")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map((text) => ({
      words: text.textContent,
      box: text.getBoundingClientRect(),
      slanted: text.getAttribute("transform")?.includes("rotate"),
    }));
    const meet = (a: DOMRect, b: DOMRect): boolean =>
      a.left < b.right && b.left < a.right && a.top < b.bottom - 1 && b.top < a.bottom - 1;
    return texts
      .filter(
        ({ box, slanted }, index) =>
          box.left < frame.left ||
          box.right > frame.right ||
          box.bottom > frame.bottom ||
          (!slanted && texts.slice(index + 1).some((other) => !other.slanted && meet(box, other.box))),
      )
      .map(({ words }) => words);
  });
}

/** In the browser: the values of a figure's marks, as a reader gets them from the labels of its axes. */
function readOff(figure: Element, log: boolean): Record<"dots" | "curve" | "highs" | "bars" | "best", number[][]> {
  const all = (selector: string): SVGGraphicsElement[] => [
    ...figure.querySelectorAll<SVGGraphicsElement>(`.panel ${selector}`),
  ];
  const numberIn = (label: string): number => {
    const exponent = [...label.slice(3)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(digit)).join("");
    return label.startsWith("10⁻") ? 10 ** -exponent : Number(label.replaceAll(",", ""));
  };
  const placeOf = (mark: SVGGraphicsElement): DOMMatrix => mark.transform.baseVal[0].matrix;
  const scale = (axis: "x" | "y", logarithmic: boolean): ((pixel: number) => number) => {
    const ticks = all(`[aria-label="${axis}-axis tick label"] text`);
    const [[p0, v0], [p1, v1]] = [ticks[0], ticks.at(-1)].map((tick) => [
      placeOf(tick)[axis === "x" ? "e" : "f"],
      numberIn(tick.textContent),
    ]);
    const share = (pixel: number): number => (pixel - p0) / (p1 - p0);
    return (pixel) => (logarithmic ? v0 * (v1 / v0) ** share(pixel) : v0 + (v1 - v0) * share(pixel));
  };
  const [x, y] = [scale("x", false), scale("y", log)];
  const at = (left: number, top: number): number[] => [x(left), y(top)];
  const size = (mark: Element, name: string): number => Number(mark.getAttribute(name));
  const centre = (dot: SVGGraphicsElement): number[] =>
    dot.localName === "circle" ? at(size(dot, "cx"), size(dot, "cy")) : at(placeOf(dot).e, placeOf(dot).f);
  const corners = all('.exact[aria-label="line"] path').flatMap((line) =>
    line.getAttribute("d").split(/[ML]/).slice(1),
  );
  return {
    dots: all('.simulated[aria-label="dot"] > *').map(centre),
    best: all(".best > *").map(centre),
    curve: corners.map((corner) => at(...(corner.split(",").map(Number) as [number, number]))),
    highs: all(".interval line").map((line) => at(size(line, "x1"), size(line, "y2"))),
    bars: all(".simulated rect").map((bar) => at(size(bar, "x") + size(bar, "width") / 2, size(bar, "y"))),
  };
}
