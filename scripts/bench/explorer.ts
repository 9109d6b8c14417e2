/** Times the explorer in Chromium, from the disk. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { median } from "simple-statistics";
import { launchChromium } from "../chromium.js";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** Runs in the page: the milliseconds until a frame shows an exact mean delay other than `before`. */
const UNTIL_EXACT = `async (before, start) => {
  const shown = () => document.querySelector('[data-measure="delay.mean"]:not(.stale *) .exact b')?.textContent;
  do await new Promise(requestAnimationFrame);
  while (!shown() || shown() === before);
  return [performance.now() - start, shown()];
}`;

export interface ExplorerTimes {
  readonly megabytes: number;
  /** Seconds from the start of loading; the median of five fresh profiles. */
  readonly firstFigures: number;
  /** Milliseconds for each move of a slider of M/M/c. Every other move comes while a simulation is under way. */
  readonly moves: readonly number[];
}

export async function timeExplorer(): Promise<ExplorerTimes> {
  const folder = mkdtempSync(join(tmpdir(), "slotq-bench-"));
  const pageOn = (...scenario: string[]): string => {
    const file = join(folder, `explorer${scenario}.html`);
    execFileSync(process.execPath, [CLI, "explore", ...scenario, "--out", file]);
    return file;
  };
  const browser = await launchChromium();
  try {
    const [usual, mmc] = [pageOn(), pageOn("mm10")];
    const loads: number[] = [];
    for (let round = 0; round < 5; round++) {
      const page = await browser.newPage();
      await page.goto(pathToFileURL(usual).href, { waitUntil: "commit" });
      loads.push((await page.evaluate<[number]>(`(${UNTIL_EXACT})("", 0)`))[0] / 1000);
      await page.close();
    }
    const page = await browser.newPage();
    await page.goto(pathToFileURL(mmc).href);
    let [, shown] = await page.evaluate<[number, string]>(`(${UNTIL_EXACT})("", 0)`);
    const moves: number[] = [];
    for (let move = 0; move < 30; move++) {
      await page.waitForTimeout(move % 2 === 0 ? 500 : 30);
      const [time, next] = await page.evaluate<[number, string]>(`{
        const [slider, start] = [document.querySelector('input[aria-label="rate"]'), performance.now()];
        slider.value = ${(88 - move) / 10};
        slider.dispatchEvent(new Event("input", { bubbles: true }));
        (${UNTIL_EXACT})(${JSON.stringify(shown)}, start);
      }`);
      moves.push(time);
      shown = next;
    }
    return { megabytes: statSync(usual).size / 1e6, firstFigures: median(loads), moves };
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}
