/** The explorer in Chromium, from the disk, as a user works with it. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { parse as parseCsv } from "csv-parse/sync";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { lacksChromium, launchChromium } from "../chromium.js";
import { scratchFolder, slotq } from "../cli/command.js";

/** M/M/c. One server at a rate of 0.5 has a mean delay of 2 s. */
const QUEUE = `title: A desk
model: event
parameters: { rate: 30/min, servers: 1 }
arrivals: { process: poisson, rate: rate }
server:
  count: servers
  time: { dist: exponential, mean: 1 }
find: { vary: { servers: "1:5:1" }, minimise: servers, subjectTo: ["wait.mean <= 0.1"] }
run: { precision: 0.1, budget: 2e5 }
`;
const MARKUP = `</script><img src="missing.png" onerror="console.log(1)">`;

const folder = scratchFolder();
const [file, scenario] = ["explorer.html", "desk.yaml"].map((name) => join(folder, name));
writeFileSync(scenario, QUEUE);

it("writes a page with the files that the scenario names, and overwrites none of them", () => {
  const { status, stdout, stderr } = slotq(["explore", "measured-requests", "--out", file]);
  expect([status, stdout]).toEqual([0, `${file}\n`]);
  expect(stderr).toContain("The page holds a copy of synthetic-requests.csv");
  expect(slotq(["explore", scenario, "--out", scenario]).status).toBe(2);
  expect(readFileSync(scenario, "utf8")).toBe(QUEUE);
});

describe.skipIf(lacksChromium)("the explorer", () => {
  const url = pathToFileURL(file).href;
  const troubles = [];
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    slotq(["explore", scenario, "--out", file]);
    browser = await launchChromium();
    page = await browser.newPage({
      offline: true,
      reducedMotion: "reduce",
      permissions: ["clipboard-read", "clipboard-write"],
    });
    page.setDefaultTimeout(60_000);
    page.on("console", (message) => troubles.push(`console: ${message.text()}`));
    page.on("pageerror", ({ message }) => troubles.push(message));
    page.on(
      "request",
      (request) => request.url() === url || request.url().startsWith("blob:") || troubles.push(request.url()),
    );
    await page.goto(url);
  });
  afterEach(() => expect(troubles.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  const click = (name) => page.getByRole("button", { name, exact: true }).click();
  const until = (status) => page.locator(`[data-status=${status}]`).waitFor();
  const shows = (text) =>
    page.locator("main").getByText(text).and(page.locator(":not(.stale *):visible")).first().waitFor();
  const exactDelay = (value) =>
    page.locator(`:not(.stale) > ul [data-measure="delay.mean"] .exact b:text-is("${value}")`).waitFor();
  const editor = () => page.getByRole("textbox", { name: "The scenario, in YAML" });
  const linkOf = (text) => `${url}#scenario=${Buffer.byteLength(text)}.${Buffer.from(text).toString("base64url")}`;
  const follow = (text) => page.evaluate((link) => location.assign(link), linkOf(text));

  async function saved(...names) {
    const download = page.waitForEvent("download");
    for (const name of names) await page.getByRole("button", { name }).first().click();
    return readFileSync(await (await download).path(), "utf8");
  }

  it("runs at once, with the figures of the command, and saves them", async () => {
    await until("done");
    await exactDelay("2");
    const { measures } = JSON.parse(slotq(["simulate", scenario, "--json", "--workers=1"]).stdout);
    const ours = JSON.parse(await saved("Save", "The result, as JSON")).measures;
    for (const name of Object.keys(measures))
      expect(ours[name].simulation.estimate).toBeCloseTo(measures[name].simulation.estimate, 9);
    const [row] = parseCsv(await saved("Save", "The result, as CSV"), { columns: true });
    expect(row.rate).toBe("0.5");
    expect(Number(row["delay.mean"])).toBeCloseTo(measures["delay.mean"].simulation.estimate, 9);
    expect(await saved("Save", "The scenario, as YAML")).toBe(QUEUE);
    expect(await saved("Save", "The report, as HTML")).toContain("<h1>A desk</h1>");
    expect(await saved("Save SVG")).toMatch(/^<svg/);
  });

  it("steps through a sample path", async () => {
    await shows("#0 arrives; #0 starts.");
    await click("Step");
    await shows(/#0 is done|#1 arrives/);
  });

  it("keeps a slider, its field and the text in step, and compares with a pinned result", async () => {
    await click("Pin to compare");
    await page.getByRole("slider", { name: "rate" }).fill("45");
    await exactDelay("4");
    expect(await editor().textContent()).toContain("rate: 45/min");
    expect(await page.locator(".pinned tr", { hasText: "delay.mean" }).innerText()).toMatch(/2 s\s+4 s\s+\+100%/);
    await page.getByRole("textbox", { name: "rate" }).fill("90/min");
    await page.keyboard.press("Enter");
    await until("unstable");
    expect(await page.locator(":focus").inputValue()).toBe("90/min");
    expect(await page.getByRole("alert").textContent()).toContain("1.5");
    expect(await page.locator(".stale .key-figures").count()).toBe(1);
    await click("Unpin");
  });

  it("marks a problem at its line, dims the last result, and completes a word", async () => {
    await editor().fill(QUEUE.replace("count:", "cuont:"));
    await until("wrong");
    expect(await page.getByRole("alert").textContent()).toMatch(/Line 6.*cuont.*count/);
    expect(await page.locator(".cm-lintRange-error").allTextContents()).toContain("cuont: servers");
    expect(await page.locator(".key-figures:not(.stale *)").count()).toBe(0);
    await editor().fill(QUEUE);
    await page.keyboard.type("queue:\ndiscipline: li");
    await page.getByRole("option", { name: "lifo" }).click();
    await exactDelay("2");
  });

  it("keeps the work over a reload, and in a link", async () => {
    await page.reload();
    await click("Copy link");
    await shows("The link is copied.");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
      linkOf(`${QUEUE}queue:\n  discipline: lifo`),
    );
    await click("Dismiss");
  });

  it("keeps its own text over a reload, and that of another tab as a draft", async () => {
    // This is what another tab leaves in the store that they share.
    await page.evaluate(() => {
      const key = Object.keys(localStorage).find((own) => own.includes(location.pathname));
      localStorage.setItem(key, JSON.stringify({ name: "other", text: "title: Another tab", isEdited: true }));
    });
    await page.reload();
    await click("Examples");
    await page.getByRole("button", { name: "Another tab" }).waitFor();
    await click("Close");
    expect(await editor().textContent()).toContain("lifo");
  });

  it("refuses a link that was cut short, though the rest is a scenario", async () => {
    await page.evaluate((link) => location.assign(link), linkOf(QUEUE).slice(0, -52));
    await shows("The scenario in this link is damaged");
    await click("Dismiss");
  });

  it("sweeps a parameter, and runs a search", async () => {
    await click("Sweep servers");
    await shows("delay.mean against servers");
    await click("Run the search");
    await until("done");
    await shows("servers = 2");
  });

  it("takes a link's text as text, and keeps the work that it replaces", async () => {
    const name = JSON.stringify(MARKUP);
    await follow(`${QUEUE.replace("A desk", name)}variants: { ${name}: { rate: 0.1 }, other: { rate: 0.2 } }`);
    await page.getByRole("heading", { level: 1, name: MARKUP }).waitFor();
    await page.locator(".results td", { hasText: MARKUP }).first().waitFor();
    expect(await page.locator("img").count()).toBe(0);
    await click("Examples");
    await page.getByRole("button", { name: "A desk" }).click();
    expect(await editor().textContent()).toContain("lifo");
  });

  it("replays a log that is dropped on it", async () => {
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(["id,time\na,0\nb,1\nc,2\nd,10\n"], "my log.csv"));
      return transfer;
    });
    await editor().dispatchEvent("drop", { dataTransfer });
    await click("Replay it as a log");
    await until("done");
    // With one server and services of 2, they wait 0, 1, 2 and 0.
    await editor().fill(
      'model: event\narrivals: { process: trace, file: "my log.csv", time: time }\nserver: { time: 2 }',
    );
    await page.reload();
    await until("done");
    expect(await page.locator('[data-measure="wait.mean"] .simulated b').textContent()).toBe("0.75");
  });

  it("does not run its text on a file of the same name from another tab", async () => {
    // This is what another tab leaves in the store that they share.
    await page.evaluate(async () => {
      const outcome = (request) =>
        new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
      const database = await outcome(indexedDB.open("slotq explorer"));
      const store = database.transaction("large values", "readwrite").objectStore("large values");
      const key = (await outcome(store.getAllKeys())).find((own) => own.endsWith("files"));
      const values = { "my log.csv": new Blob(["id,time\na,0\nb,0\n"]) };
      await outcome(store.put({ values, ids: { "my log.csv": "other" } }, key));
    });
    await page.reload();
    await shows("Drop my log.csv on the page again.");
    await until("wrong");
    await click("Dismiss");
  });

  it("takes the column and the interval of a forecast from the file, even a packed one", async () => {
    const buffer = gzipSync("Start,Team,Offered\n08:00,a,3\n08:15,a,4\n");
    await page.setInputFiles("input[type=file]", { name: "day.csv.gz", mimeType: "application/gzip", buffer });
    await click("Staff it as a forecast");
    await shows("Staffing for day.csv.gz");
    expect(await editor().textContent()).toMatch(/interval: 15min.*calls: "Offered"/);
  });

  it("keeps the exact curve of a sweep that is stopped", async () => {
    await follow(`${QUEUE.replace(/^(find|run).*\n/gm, "")}sweep: { rate: [0.998, 0.999] }\nrun: { budget: 1e11 }`);
    await shows("Running the points");
    await click("Stop");
    await shows("Interrupted");
    const { points } = JSON.parse(await saved("Save", "The result, as JSON"));
    const delays = points.map(({ measures }) => measures["delay.mean"].analytic.value);
    expect(delays).toEqual([expect.closeTo(500), expect.closeTo(1000)]);
  });

  it("stops a long run, and keeps what it has", async () => {
    await follow("arrivals: { count: { dist: poisson, mean: 0.999 } }\nserver: { time: 1 }\nrun: { budget: 1e11 }");
    await exactDelay("500.5");
    await page.locator('[data-measure="delay.mean"] .band').waitFor();
    await page.locator(".strip").waitFor();
    await click("Stop");
    await shows("Interrupted");
    expect(JSON.parse(await saved("Save", "The result, as JSON")).interrupted).toBe(true);
  });

  it("says so if a worker crashes, and runs again", async () => {
    await follow(QUEUE);
    await until("done");
    await page.evaluate(() => {
      const { postMessage } = Worker.prototype;
      Worker.prototype.postMessage = function () {
        Worker.prototype.postMessage = postMessage;
        this.dispatchEvent(new ErrorEvent("error", { message: "Out of memory", cancelable: true }));
      };
    });
    await page.getByRole("slider", { name: "rate" }).fill("45");
    await shows("The run needs more memory than the browser gives");
    await click("Run again");
    await exactDelay("4");
  });
});
