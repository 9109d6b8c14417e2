/** The browser build in Chromium, from a page on the disk whose policy forbids eval and the network. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { build } from "esbuild";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { lacksChromium, launchChromium } from "../chromium.js";
import { ROOT, scratchFolder } from "../cli/command.js";

const inNode = await import(pathToFileURL(join(ROOT, "dist/index.js")).href);

const POLICY = "default-src 'none'; script-src file: blob:; worker-src blob:; style-src 'unsafe-inline'";
const exponential = (mean) => ({ dist: "exponential", mean });
const MM1 = { model: "event", arrivals: { process: "poisson", rate: 0.5 }, server: { time: exponential(1) } };
const REPLAY = { model: "event", arrivals: { process: "trace", file: "log.csv", time: "t" }, server: { time: 2 } };
/** With services of 2, these wait 0, 1, 2 and 0. */
const LOG = "t\n0\n1\n2\n10\n";

it("has no code that compiles text, in the page's part or in the worker's", () => {
  const folder = join(ROOT, "dist/browser");
  const texts = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
  const packed = /"(H4sI[^"]+)"/.exec(texts.join(""))[1];
  const all = [...texts, gunzipSync(Buffer.from(packed, "base64")).toString()].join("\n");
  expect(all.match(/.{0,30}(?<![\w.$])(eval\(|Function\(|= ?Function[;,]|"node:).{0,30}/g)).toBeNull();
});

describe.skipIf(lacksChromium)("the library in Chromium", () => {
  const folder = scratchFolder();
  const troubles = [];
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    await build({
      stdin: { contents: 'import * as slotq from "slotq"; globalThis.slotq = slotq;', resolveDir: ROOT },
      bundle: true,
      outfile: join(folder, "page.js"),
    });
    const html = `<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}"><script src="page.js"></script>`;
    writeFileSync(join(folder, "page.html"), html);
    browser = await launchChromium();
    page = await browser.newPage({ offline: true });
    page.on("console", (message) => troubles.push(`console: ${message.text()}`));
    page.on("pageerror", ({ message }) => troubles.push(message));
    await page.goto(pathToFileURL(join(folder, "page.html")).href);
  });
  afterEach(() => expect(troubles.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  it("simulates and solves with the figures of Node, and draws them", async () => {
    const scenario = { ...MM1, run: { precision: 0.05 } };
    const ours = await page.evaluate(async (scenario) => {
      const result = await slotq.simulate(scenario, { workers: 2 });
      return { result, page: await slotq.report(result), plots: await slotq.plots(result) };
    }, scenario);
    const theirs = await inNode.simulate(scenario, { workers: 1 });
    expect(ours.result.verdict).toBe("agrees");
    expect(ours.result.measures["delay.mean"].analytic.value).toBeCloseTo(2, 9);
    expect(ours.result.run.customers).toBe(theirs.run.customers);
    for (const [name, { simulation }] of Object.entries(theirs.measures))
      expect(ours.result.measures[name].simulation.estimate).toBeCloseTo(simulation.estimate, 9);
    expect(ours.page).toContain("<svg");
    expect(ours.plots.map(({ title }) => title)).toEqual((await inNode.plots(theirs)).map(({ title }) => title));
  });

  it("reads a file that is handed in as text, as a File or gzipped, and names one that is not", async () => {
    const { waits, missing } = await page.evaluate(
      async ([scenario, text, packed]) => {
        const waits = [];
        for (const file of [text, new File([text], "other.csv"), new Uint8Array(packed)]) {
          const { measures } = await slotq.simulate(scenario, { workers: 1, files: { "log.csv": file } });
          waits.push(measures["wait.mean"].simulation.estimate);
        }
        return { waits, missing: await slotq.simulate(scenario).catch(({ problems }) => problems[0]) };
      },
      [REPLAY, LOG, [...gzipSync(LOG)]],
    );
    expect(waits).toEqual([0.75, 0.75, 0.75]);
    expect(missing).toMatchObject({ file: "log.csv", cause: "no file of this name was handed in" });
  });

  it("rejects with the library's own errors, and stops with the exact values", async () => {
    const seen = await page.evaluate(async (scenario) => {
      const failure = (promise) => promise.catch((error) => error);
      const at = (rate) => ({ ...scenario, arrivals: { process: "poisson", rate } });
      const bad = await failure(slotq.solve({ ...scenario, arivals: 1 }));
      const unstable = await failure(slotq.simulate(at(2)));
      const controller = new AbortController();
      const onProgress = ({ result }) => result && controller.abort();
      const stopped = await failure(slotq.simulate(at(0.999), { workers: 1, signal: controller.signal, onProgress }));
      return [
        bad instanceof slotq.ScenarioError && bad.problems[0].key,
        unstable instanceof slotq.Unstable && unstable.load,
        stopped instanceof slotq.Interrupted && Math.round(stopped.result.measures["delay.mean"].analytic.value),
      ];
    }, MM1);
    expect(seen).toEqual(["arivals", 2, 1000]);
  });

  it("gives the path that Node gives", async () => {
    const ours = await page.evaluate(async (scenario) => {
      const { log, events, steps } = slotq;
      const options = { count: 5 };
      return [
        [...(await log(scenario, options))],
        [...(await events(scenario, options))],
        await steps(scenario, options),
      ];
    }, MM1);
    const rounded = (value) => JSON.stringify(value, (_, own) => (typeof own === "number" ? own.toFixed(9) : own));
    const [log, events, steps] = await Promise.all(
      ["log", "events", "steps"].map((name) => inNode[name](MM1, { count: 5 })),
    );
    expect(rounded(ours)).toEqual(rounded([[...log], [...events], steps]));
  });
});
