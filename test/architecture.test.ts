import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { describe, expect, it } from "vitest";
import { VERSION } from "../src/version.js";

const MODEL = ["numerics", "distributions", "scenario"];
const CORE = [...MODEL, "simulation", "analytic", "statistics"];
const BELOW_INTERFACES = [...CORE, "study", "workers", "traces", "report", "shared"];

/** A part is a folder of src/. At its top, index.ts is the part `library`, and the other files are the part `shared`. */
const MAY_IMPORT: Readonly<Record<string, readonly string[]>> = {
  numerics: [],
  distributions: ["numerics"],
  scenario: ["distributions"],
  simulation: ["scenario", "distributions"],
  analytic: MODEL,
  statistics: ["numerics", "shared"],
  study: [...CORE, "shared"],
  workers: ["scenario", "simulation", "analytic", "shared"],
  traces: ["scenario", "distributions", "numerics", "shared"],
  report: ["scenario", "shared"],
  cli: BELOW_INTERFACES,
  library: BELOW_INTERFACES,
  shared: CORE,
};

const MAY_USE_NODE = ["workers", "traces", "cli", "library"];
const NODE_ONLY = /^(node:|piscina|bullmq|ioredis)/;
const NODE_GLOBALS = /(?<![.\w])(process\.(env|argv|exit|std|cwd|on\b|hrtime)|Buffer\.|require\(|__dirname)/;

const read = (path: string): string => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

const files = readdirSync(new URL("../src", import.meta.url), { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ts"))
  .map((path) => {
    const text = read(`src/${path}`);
    const imports = [...text.matchAll(/(?:^(?:import|export|\})[^"\n]*from |^import |\bimport\()"([^"]+)"/gm)];
    return { path, text, part: partOf(path), imports: imports.map(([, specifier]) => specifier) };
  });

function partOf(path: string): string {
  if (path.includes("/")) return path.split("/")[0];
  return path.startsWith("index.") ? "library" : "shared";
}

describe("the layout", () => {
  it("lets each part import only what its row allows", () => {
    const links = files.flatMap(({ path, part, imports }) =>
      imports
        .filter((specifier) => specifier.startsWith("."))
        .map((specifier) => ({ path, part, target: partOf(posix.join(posix.dirname(path), specifier)) })),
    );
    expect(links).toContainEqual({ path: "workers/perform.ts", part: "workers", target: "analytic" });
    expect(links.filter(({ part, target }) => target !== part && !MAY_IMPORT[part]?.includes(target))).toEqual([]);
  });

  it("keeps Node's APIs out of the parts that can run in a browser", () => {
    const usingNode = files.filter(
      ({ text, imports }) => NODE_GLOBALS.test(text) || imports.some((specifier) => NODE_ONLY.test(specifier)),
    );
    expect(usingNode.map(({ path }) => path)).toContain("cli/files.ts");
    expect(usingNode.filter(({ part }) => !MAY_USE_NODE.includes(part)).map(({ path }) => path)).toEqual([]);
  });
});

describe("the package", () => {
  it("has the version that results state", () => {
    expect(JSON.parse(read("package.json")).version).toBe(VERSION);
  });

  it("locks versions, not a registry", () => {
    expect(read("package-lock.json").match(/"resolved".*/g)).toBeNull();
  });
});
