/**
 * The tests run many models, each briefly, so V8 keeps optimising code that it soon throws away: its compiler and its
 * collector took two fifths of the time. These flags make it optimise later, inline less and collect less often.
 */
import { execFileSync } from "node:child_process";

const WANTED = [
  "--interrupt-budget=500000",
  "--max-inlined-bytecode-size-cumulative=200",
  "--single-threaded-gc",
  "--min-semi-space-size=32",
  "--max-semi-space-size=32",
];

/** V8's flags change between versions, and Node refuses to start with one that it does not know. */
const known = execFileSync(process.execPath, ["--v8-options"], { encoding: "utf8" });

export const V8_FLAGS = WANTED.filter((flag) => known.includes(`  ${flag.split("=")[0]} `));

/** A command keeps the usual heap, since some tests are about its limits. */
export const COMMAND_FLAGS = V8_FLAGS.filter((flag) => !flag.includes("semi-space"));
