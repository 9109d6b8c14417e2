/** The confidence level of a result's intervals, in words. */
import type { Result } from "../result.js";
import { significant } from "./digits.js";

type Run = Pick<Result, "scenario"> & Partial<Pick<Result, "run">>;

/** The level that all the simulated results share. Undefined if they differ, or if it is not known. */
export function confidenceOf(results: readonly Run[]): number | undefined {
  const levels = new Set(results.flatMap(({ run, scenario }) => (run ? [run.confidence ?? writtenIn(scenario)] : [])));
  const [level] = levels;
  return levels.size === 1 && level > 0 && level < 1 ? level : undefined;
}

/** For a result of the first release, which has the level only as it was written. A formula gives NaN. */
function writtenIn({ run }: Result["scenario"]): number {
  const text = String(Object(run).confidence ?? 0.95);
  return text.endsWith("%") ? Number(text.slice(0, -1)) / 100 : Number(text);
}

/** `95% interval` or, without one level for all the results, `confidence interval`. */
export function intervalName(results: readonly Run[]): string {
  const level = confidenceOf(results);
  return `${level === undefined ? "confidence" : levelText(level)} interval`;
}

/** `95%`, with enough digits never to say 100%. */
export function levelText(confidence: number, digits = 13): string {
  return `${significant(100 * Number(significant(confidence, digits)), 13)}%`;
}
