import { readdirSync, readFileSync, statSync } from "node:fs";
import { posix } from "node:path";
import { describe, expect, it } from "vitest";
import { VERSION } from "../src/version.js";

const MODEL = ["numerics", "distributions", "scenario"];
const CORE = [...MODEL, "simulation", "analytic", "statistics"];
const BELOW_INTERFACES = [...CORE, "study", "workers", "traces", "report", "shared"];

/** A part is a folder of src/. At its top, index.ts belongs to the part `library`, and the other files are the part `shared`. */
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
  explorer: ["library", "report", "scenario", "shared"],
  shared: CORE,
};

const MAY_USE_NODE = ["workers", "traces", "cli", "library"];
const NODE_ONLY = /^(node:|piscina|bullmq|ioredis)/;
const NODE_GLOBALS = /(?<![.\w])(process\.(env|argv|exit|std|cwd|on\b|hrtime)|Buffer\.|require\(|__dirname)/;

const MOST_FILES_IN_A_FOLDER = 25;

/** A static import or re-export, which may span lines, or a dynamic import. The groups `type` mark those of types only. */
const IMPORTS = [
  /^(?:import|export) (?<type>type )?(?:\w+, )?(?:\{[^}]*\}|\*(?: as \w+)?|\w+) from "(?<specifier>[^"]+)"/gm,
  /^import "(?<specifier>[^"]+)"/gm,
  /(?<type>typeof )?\bimport\("(?<specifier>[^"]+)"/g,
];

const read = (path: string): string => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

interface SourceFile {
  /** Relative to src/. */
  readonly path: string;
  readonly text: string;
  readonly part: string;
  readonly imports: readonly string[];
  /** The paths of the files in src/ from which it imports more than types. */
  readonly needs: readonly string[];
}

const paths = readdirSync(new URL("../src", import.meta.url), { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => statSync(new URL(`../src/${path}`, import.meta.url)).isFile());

const files = paths.filter((path) => /\.tsx?$/.test(path)).map((path) => sourceFile(path, read(`src/${path}`)));

function sourceFile(path: string, text: string): SourceFile {
  const imports = IMPORTS.flatMap((pattern) => [...text.matchAll(pattern)].map(({ groups }) => groups ?? {}));
  const needs = imports
    .filter(({ type, specifier }) => type === undefined && specifier.startsWith("."))
    .map(({ specifier }) => posix.join(posix.dirname(path), specifier).replace(/\.js$/, ".ts"))
    .map((needed) => (paths.includes(`${needed}x`) ? `${needed}x` : needed));
  return { path, text, part: partOf(path), imports: imports.map(({ specifier }) => specifier), needs };
}

/** Each folder with too many files, and their number. The files of its subfolders do not count. */
function crowdedFolders(all: readonly string[]): [folder: string, count: number][] {
  const counts = new Map<string, number>();
  for (const folder of all.map((path) => posix.dirname(path))) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  return [...counts].filter(([, count]) => count > MOST_FILES_IN_A_FOLDER);
}

/** One circle for each import that a depth-first search finds to lead back to a file on its current path. */
function importCircles(all: readonly SourceFile[]): string[] {
  const needsOf = new Map(all.map(({ path, needs }) => [path, needs]));
  const visited = new Set<string>();
  const circles: string[] = [];
  const visit = (path: string, trail: readonly string[]): void => {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path].join(" -> "));
    if (visited.has(path)) return;
    visited.add(path);
    for (const next of needsOf.get(path) ?? []) visit(next, [...trail, path]);
  };
  for (const { path } of all) visit(path, []);
  return circles;
}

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

  it(`has no folder with more than ${MOST_FILES_IN_A_FOLDER} files`, () => {
    const filled = (folder: string, length: number): string[] => Array.from({ length }, (_, i) => `${folder}/${i}.ts`);
    expect(crowdedFolders([...filled("a", 25), ...filled("a/b", 26)])).toEqual([["a/b", 26]]);
    expect(crowdedFolders(paths)).toEqual([]);
  });

  it("has no files that import each other in a circle, except for types", () => {
    const closedBy = (statement: string): string[] =>
      importCircles([
        sourceFile("a.ts", 'import {\n  b,\n  type B,\n} from "./x/b.js";'),
        sourceFile("x/b.ts", 'export * from "./c.js";'),
        sourceFile("x/c.ts", statement),
      ]);
    expect(closedBy('import { a } from "../a.js";')).toEqual(["a.ts -> x/b.ts -> x/c.ts -> a.ts"]);
    expect(closedBy('await import("./b.js");')).toEqual(["x/b.ts -> x/c.ts -> x/b.ts"]);
    expect(closedBy('import type {\n  A,\n} from "../a.js";')).toEqual([]);

    // An import that led to no known file would hide a circle.
    expect(files.flatMap(({ needs }) => needs).filter((path) => !paths.includes(path))).toEqual([]);
    expect(importCircles(files)).toEqual([]);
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
