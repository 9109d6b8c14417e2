/** Checks, before a run, that its output files can be written and destroy nothing that it needs. */
import { fstatSync, statSync } from "node:fs";
import { ScenarioError } from "../scenario/error.js";
import { fileLabel, fileStatus, physicalPath } from "./files.js";
import type { OutputFlags } from "./flags.js";
import { prepareSvgFolder } from "./svg-folder.js";
import { requireWritable } from "./writing.js";

export interface UsedFile {
  /** An input of `-` is standard input. */
  readonly path: string;
  /** Its name in a message: "the scenario", "--out". */
  readonly role: string;
}

/** Checks every output that the flags name. `journal` is the resume file, if the run keeps one. */
export function requireOutputs(
  { out, html, svg, resume }: OutputFlags,
  inputs: readonly UsedFile[],
  journal?: string,
): void {
  if (resume && out === undefined) {
    throw new ScenarioError([{ key: "--resume", cause: "needs --out", remedy: "Give the same --out as before." }]);
  }
  const named = Object.entries({ "--out": out, "--html": html, "the resume file of --out": journal });
  const outputs = named.flatMap(([role, path]) => (path === undefined ? [] : [{ path, role }]));
  requireSeparate(outputs, inputs);
  // The folder is made first, since the other outputs may go into it.
  const replaceable =
    svg === undefined
      ? []
      : prepareSvgFolder(
          svg,
          outputs.map(({ path }) => path),
        );
  for (const path of replaceable) requireSeparate([...outputs, { path, role: "a plot of --svg" }], inputs);
  for (const file of [out, html]) if (file !== undefined) requireWritable(file);
}

/** Refuses an output that is one of the inputs, or another output, under any name. It changes nothing on the disk. */
export function requireSeparate(outputs: readonly UsedFile[], inputs: readonly UsedFile[]): void {
  if (outputs.length === 0) return;
  const read = new Map(inputs.map((input) => [identityOf(input.path === "-" ? 0 : input.path), input]));
  const written = new Map<string, UsedFile>();
  for (const output of outputs) {
    const { path: file, role } = output;
    const identity = identityOf(file);
    if (identity === undefined) continue;
    const [input, other] = [read.get(identity), written.get(identity)];
    if (input) {
      const alias = input.path === file ? "" : ` (${fileLabel(input.path)})`;
      const cause = `${role} would overwrite ${input.role}${alias}, which this run reads`;
      throw new ScenarioError([{ file, cause, remedy: "Give the output another name." }]);
    }
    if (other) {
      const cause = `${other.role} and ${role} name the same file`;
      throw new ScenarioError([{ file, cause, remedy: "Give each its own." }]);
    }
    written.set(identity, output);
  }
}

/**
 * What all names of one file have in common: its inode or, if it does not exist yet, the place where it would be made.
 * A device or a pipe has no contents to lose, and gives nothing. `file` is a path or a file descriptor.
 */
function identityOf(file: string | number): string | undefined {
  const place = typeof file === "number" || fileStatus(file) ? file : physicalPath(file);
  if (typeof place === "string" && !fileStatus(place)) return place;
  const status = typeof place === "number" ? fstatSync(place, { bigint: true }) : statSync(place, { bigint: true });
  if (!status.isFile()) return undefined;
  // Some network and virtual file systems give every file the inode 0.
  return status.ino === 0n && typeof place === "string" ? physicalPath(place) : `${status.dev}:${status.ino}`;
}
