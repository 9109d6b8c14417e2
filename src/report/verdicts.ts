/** The verdict of one row of a table: a measure, or a point with the measures that its row shows. */
import type { MeasureResult, Point, Verdict } from "../result.js";
import type { Cell, Style } from "./text.js";

export const VERDICT_STYLES: Readonly<Record<Verdict, Style>> = {
  agrees: "green",
  disagrees: "red",
  inconclusive: "yellow",
  unchecked: "dim",
};

/** What is said in place of `agrees` when only some of the measures do. */
export const PARTLY_CHECKED = "partly checked";

export function isUnreliable(measure: MeasureResult | undefined): boolean {
  return measure?.simulation?.reliable === false;
}

/** The verdict, or "unreliable" for an estimate that cannot be trusted. */
export function statusOf(measure: MeasureResult): Verdict | "unreliable" {
  return measure.verdict !== "disagrees" && isUnreliable(measure) ? "unreliable" : measure.verdict;
}

/**
 * The weakest verdict among the measures `judged`, except that a disagreement counts in any measure.
 * It is empty for a point that was only solved, with nothing expected of it.
 */
export function verdictCell(
  { stable, error, verdict, run, measures }: Pick<Point, "stable" | "error" | "verdict" | "run" | "measures">,
  judged: readonly string[],
): Cell {
  if (error) return { text: error === "fault" ? "failed" : "not valid", style: "yellow" };
  if (!stable) return { text: "unstable", style: "yellow" };
  if (verdict === "disagrees") return { text: verdict, style: "red" };
  if (!run && verdict === "unchecked") return { text: "" };
  const statuses = judged.filter((name) => Object.hasOwn(measures, name)).map((name) => statusOf(measures[name]));
  const doubt = (["unreliable", "inconclusive"] as const).find((status) => statuses.includes(status));
  if (doubt) return { text: doubt, style: "yellow" };
  if (!statuses.includes("agrees")) return { text: "unchecked", style: "dim" };
  return statuses.includes("unchecked")
    ? { text: PARTLY_CHECKED, style: "yellow" }
    : { text: "agrees", style: "green" };
}
