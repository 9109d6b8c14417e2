/** Runs reference cases and gathers the validation report. */
import { FORMAT } from "../../result.js";
import type { CaseOutcome, ReportSection, ValidationReport } from "../../validation-result.js";
import { VERSION } from "../../version.js";
import { forEachLimited } from "../dispatch.js";
import { Interrupted } from "../errors.js";
import type { StudyOptions } from "../options.js";
import { capacityTable } from "./capacity-table.js";
import type { ReferenceCase } from "./cases.js";
import { combinationsSection } from "./combinations.js";
import { type CaseSettings, runCase } from "./run-case.js";

/** Throws `Interrupted`, with the report of the finished cases, if the signal aborts. */
export async function validate(
  cases: readonly ReferenceCase[],
  settings: CaseSettings,
  { onProgress, ...options }: StudyOptions,
): Promise<ValidationReport> {
  const outcomes: CaseOutcome[] = [];
  const sections: ReportSection[] = [];
  let done = 0;
  onProgress?.({ stage: "points", done, total: cases.length });
  try {
    // One case more than there are threads keeps them busy while a case pools its tallies.
    const concurrency = (): number => options.runner.concurrency + 1;
    await forEachLimited(cases, concurrency, async (reference, index) => {
      outcomes[index] = await runCase(reference, settings, options);
      onProgress?.({ stage: "points", done: ++done, total: cases.length });
    });
    // Each gives a further table, or nothing where the cases that were run have no bearing on it.
    for (const write of [capacityTable, combinationsSection]) {
      const section = await write(cases, options);
      if (section) sections.push(section);
    }
    return reportOf(outcomes, sections);
  } catch (error) {
    if (!options.signal?.aborted) throw error;
    throw new Interrupted<ValidationReport>({ ...reportOf(outcomes, sections), interrupted: true });
  }
}

function reportOf(outcomes: readonly CaseOutcome[], sections: ReportSection[]): ValidationReport {
  const failed = outcomes.filter(({ verdict }) => verdict === "failed");
  const passed = outcomes.filter(({ verdict }) => verdict === "passed");
  return {
    format: FORMAT,
    version: VERSION,
    passed: passed.length,
    failed: failed.length,
    cases: [...failed, ...passed],
    sections,
  };
}
