/** Runs the built command, as a user does. */
import { execFileSync, type SpawnSyncOptions, type SpawnSyncReturns, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { withoutProgress } from "../../scripts/docs/output.js";
import { COMMAND_FLAGS } from "../v8-flags.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli.js");

execFileSync(process.execPath, [join(ROOT, "scripts/ready.mjs")]);

export function slotq(words: readonly string[], options: SpawnSyncOptions = {}): SpawnSyncReturns<string> {
  return node([CLI, ...words], options);
}

export function node(words: readonly string[], options: SpawnSyncOptions = {}): SpawnSyncReturns<string> {
  const ran = spawnSync(process.execPath, [...COMMAND_FLAGS, ...words], {
    timeout: 100_000,
    maxBuffer: 2 ** 28,
    ...options,
    encoding: "utf8",
  });
  return { ...ran, stderr: ran.stderr && withoutProgress(ran.stderr) };
}

/** A folder with a space in its name, removed after the tests of the file. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "slotq test "));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
