/** Verdicts, as cells and as the line that sums them up. */
import type { Point, Verdict } from "../result.js";
import { type Cell, grouped, type Style, styled } from "./text.js";

export const VERDICT_STYLES: Readonly<Record<Verdict, Style>> = {
  agrees: "green",
  disagrees: "red",
  inconclusive: "yellow",
  unchecked: "dim",
};

/** `Verdict: agrees (8 agree, 1 unstable).` The `parts` are counted in the order in which they first come. */
export function verdictLine(verdict: Verdict, parts: readonly string[], colour: boolean): string {
  const counts = new Map<string, number>();
  for (const part of parts) counts.set(part, (counts.get(part) ?? 0) + 1);
  const tally = [...counts].map(([part, count]) => `${grouped(count)} ${count === 1 ? part : part.replace(/s$/, "")}`);
  return `Verdict: ${styled(verdict, VERDICT_STYLES[verdict], colour)} (${tally.join(", ")}).`;
}

export function verdictCell({ stable, error, verdict, run }: Point): Cell {
  if (!stable) return { text: error ? (error === "fault" ? "failed" : "not valid") : "unstable", style: "yellow" };
  return { text: run || verdict !== "unchecked" ? verdict : "", style: VERDICT_STYLES[verdict] };
}

/** Nothing if no point was checked. */
export function verdictLines(verdict: Verdict, points: readonly Point[], colour: boolean): string[] {
  const parts = points.map((point) => verdictCell(point).text).filter((text) => text !== "");
  return verdict === "unchecked" && !parts.includes("unchecked") ? [] : [verdictLine(verdict, parts, colour)];
}
