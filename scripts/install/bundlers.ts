/**
 * Run in a folder where slotq is installed. It bundles a program with esbuild and with Vite, for Node and for a browser,
 * and runs each bundle where there is no node_modules.
 */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build as esbuild } from "esbuild";
import { build as vite } from "vite";
import { launchChromium } from "../chromium.js";

const PROGRAM = `import { report, simulate } from "slotq";

const scenario = { arrivals: { count: { dist: "poisson", mean: 0.25 } }, server: { time: 2 }, run: { precision: 0.05 } };
simulate(scenario, { workers: 2 }).then(async (result) => {
  console.log(result.verdict, result.measures["delay.mean"].analytic.value.toFixed(6), (await report(result)).includes("<svg"));
});
`;
/** Two slots of service, and a mean wait of 1 by the Pollaczek-Khinchine formula. */
const EXPECTED = "agrees 3.000000 true";
/** Chromium is given the files under this name. No request leaves it. */
const SITE = "http://localhost/";

const out = mkdtempSync(join(tmpdir(), "slotq-bundles-"));
writeFileSync("program.js", PROGRAM);

function check(name: string, printed: string): void {
  if (printed.trim() !== EXPECTED) throw new Error(`the bundle by ${name} printed: ${printed}`);
  console.log(`The bundle by ${name} runs.`);
}

function inNode(file: string): string {
  return execFileSync(process.execPath, [join(out, file)], { cwd: out, encoding: "utf8" });
}

async function inChromium(script: string): Promise<string> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ offline: true });
    await page.route(`${SITE}**`, (route) => {
      const path = route.request().url().slice(SITE.length);
      return path === ""
        ? route.fulfill({ contentType: "text/html", body: `<script type="module" src="${script}"></script>` })
        : route.fulfill({ contentType: "text/javascript", body: readFileSync(join(out, path)) });
    });
    page.on("pageerror", (error) => console.error(error));
    const [message] = await Promise.all([page.waitForEvent("console"), page.goto(SITE)]);
    return message.text();
  } finally {
    await browser.close();
  }
}

async function byVite(folder: string, ssr: boolean): Promise<void> {
  const output = { entryFileNames: "program.mjs", chunkFileNames: "[name]-[hash].mjs" };
  await vite({
    base: `/${folder}/`,
    logLevel: "error",
    ssr: { noExternal: true },
    build: { ssr, outDir: join(out, folder), rollupOptions: { input: "program.js", output } },
  });
}

try {
  const common = { entryPoints: ["program.js"], bundle: true, minify: true };
  await esbuild({ ...common, platform: "node", outfile: join(out, "node.cjs") });
  check("esbuild for Node, as CommonJS,", inNode("node.cjs"));
  await esbuild({ ...common, platform: "node", format: "esm", outfile: join(out, "node.mjs") });
  check("esbuild for Node, as a module,", inNode("node.mjs"));
  await esbuild({ ...common, outfile: join(out, "browser.js") });
  check("esbuild for a browser", await inChromium("browser.js"));
  await byVite("server", true);
  check("Vite for Node", inNode("server/program.mjs"));
  await byVite("site", false);
  check("Vite for a browser", await inChromium("site/program.mjs"));
} finally {
  rmSync(out, { recursive: true });
}
