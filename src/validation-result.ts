/** What `slotq validate` hands to its users, as JSON. Nothing in it depends on the clock or the machine. */
import type { AnalyticValue, Estimate } from "./result.js";

export type CaseVerdict = "passed" | "failed";

export interface MeasureOutcome {
  /** That of an interval of a schedule is followed by its label: `wait.mean at 08:30`. */
  measure: string;
  expected: number;
  /** The case's tolerance for this value, as an absolute one. */
  tolerance: number;
  solved: AnalyticValue | null;
  simulated: Estimate | null;
  verdict: CaseVerdict;
  /** Why it failed. */
  reason?: string;
}

export interface CaseOutcome {
  id: string;
  origin?: string;
  verdict: CaseVerdict;
  /** A failure that belongs to none of `measures`, such as a scenario that was refused. */
  reason?: string;
  measures: MeasureOutcome[];
}

/** A further table, shown after the cases. */
export interface ReportSection {
  title: string;
  text: string;
  columns: string[];
  rows: string[][];
}

export interface ValidationReport {
  format: number;
  version: string;
  passed: number;
  failed: number;
  /** Failures first. */
  cases: CaseOutcome[];
  sections: ReportSection[];
  /** Only the cases that were finished are listed. */
  interrupted?: true;
}
