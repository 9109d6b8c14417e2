/** `--svg FOLDER`: the plots of a result, a file each. */
import { mkdtempSync, readdirSync, rmdirSync } from "node:fs";
import { basename, dirname, sep } from "node:path";
import type { DrawnPlot } from "../report/html/plots.js";
import { counted } from "../report/text.js";
import type { Result, SweepResult } from "../result.js";
import { fileError, physicalPath } from "./files.js";
import { complain, note } from "./terminal.js";
import { makeFolder, writeAtomically } from "./writing.js";

/** File systems allow 255 bytes, and a name grows by a number, the extension and the marks of a draft. */
const LONGEST_NAME = 200;

/** Not `join`, which would take a `..` away before the system has followed the link in front of it. */
const within = (folder: string, name: string): string => `${folder}${/[/\\]$/.test(folder) ? "" : sep}${name}`;

/**
 * Makes the folder, and finds out before a long run that it cannot be written. Which plots a run has is not known yet, so
 * it gives every path that one could replace: the SVG files in the folder, and those of the `planned` that will be there.
 */
export function prepareSvgFolder(folder: string, planned: readonly string[]): string[] {
  makeFolder(folder);
  try {
    rmdirSync(mkdtempSync(within(folder, ".slotq-")));
    const coming = planned.map((path) => physicalPath(path)).filter((path) => dirname(path) === physicalPath(folder));
    const names = [...readdirSync(folder), ...coming.map((path) => basename(path))];
    return names.filter((name) => /\.svg$/i.test(name)).map((name) => within(folder, name));
  } catch (error) {
    throw fileError(folder, "written", error);
  }
}

export async function writeResultSvgs(folder: string, result: Result | SweepResult): Promise<void> {
  const { plotsOf } = await import("../report/html/plots.js");
  const plots = plotsOf(result);
  if (plots.length > 0) writeSvgs(folder, plots);
  else {
    const cause =
      "points" in result
        ? "no point has a figure to draw"
        : "it has no distribution with more than one value, no schedule and no network";
    complain("warning", `--svg wrote nothing to ${folder}, since the result has no plot: ${cause}.`);
  }
}

/** What a page says below a plot, such as what it leaves out, is not in the SVG, and so goes to standard error. */
export function writeSvgs(folder: string, plots: readonly DrawnPlot[]): void {
  const taken = new Set<string>();
  const files = plots.map(({ name, svg }) => {
    const start = name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(LONGEST_NAME)).read);
    let file = `${start}.svg`;
    for (let number = 2; taken.has(file.toLowerCase()); number++) file = `${start}-${number}.svg`;
    taken.add(file.toLowerCase());
    writeAtomically(within(folder, file), `${svg}\n`);
    return file;
  });
  note(`Wrote ${counted(plots.length, "plot")} to ${folder}: ${files.join(", ")}.`);
  for (const text of new Set(plots.flatMap(({ notes }) => notes))) {
    const concerned = files.filter((_, index) => plots[index].notes.includes(text));
    note(`  ${concerned.length > 2 ? counted(concerned.length, "plot") : concerned.join(", ")}: ${text}`);
  }
}
