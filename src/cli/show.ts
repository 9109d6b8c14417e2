/** Writes a result in the form that the flags ask for. */
import { csvOf } from "../report/csv-forms.js";
import { findTable } from "../report/find.js";
import { jsonPieces } from "../report/json.js";
import { sweepTable } from "../report/sweep.js";
import { resultTable } from "../report/table.js";
import type { FindResult, Parameters, Result, SweepResult } from "../result.js";
import type { OutputFlags } from "./flags.js";
import { writeResultSvgs } from "./svg-folder.js";
import { complain, hasColour, printAll } from "./terminal.js";
import { writeAtomically } from "./writing.js";

type Outcome = Result | SweepResult | FindResult;

/**
 * `--out` is written first, since a slow reader of a pipe may delay the printing. If one fails, the other is kept.
 * `parameters` are for a single result, which does not list their values itself.
 */
export async function show(result: Outcome, flags: OutputFlags, parameters: Parameters = {}): Promise<void> {
  try {
    if (flags.out !== undefined) writeAtomically(flags.out, jsonPieces(result));
  } finally {
    await printResult(result, flags, parameters);
  }
  if (flags.html !== undefined)
    writeAtomically(flags.html, (await import("../report/html/result-page.js")).resultPage(result));
  if (flags.svg !== undefined) await writeResultSvgs(flags.svg, result);
}

async function printResult(result: Outcome, flags: OutputFlags, parameters: Parameters): Promise<void> {
  if (flags.json) await printAll(jsonPieces(result));
  else if (flags.csv) await showCsv(result, flags.csv, parameters);
  else await printAll([table(result)]);
  for (const warning of result.warnings) complain("warning", warning);
}

function table(result: Outcome): string {
  const options = { colour: hasColour(), width: process.stdout.columns || undefined };
  if ("searches" in result) return findTable(result, options);
  return "points" in result ? sweepTable(result, options) : resultTable(result, options);
}

async function showCsv(result: Outcome, form: NonNullable<OutputFlags["csv"]>, parameters: Parameters): Promise<void> {
  const { lines, warnings } = csvOf(result, form, parameters);
  await printAll(lines);
  for (const warning of warnings) complain("warning", warning);
}
