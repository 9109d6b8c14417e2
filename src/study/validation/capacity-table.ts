/** The capacities that van den Broek (2001) gives in Table 14.1, beside ours. */
import { capacityOf, hasExactCapacity } from "../../analytic/contention/capacity.js";
import type { ChannelAccess } from "../../analytic/contention/schedule.js";
import type { ReportSection } from "../../validation-result.js";
import type { ReferenceCase } from "./cases.js";

const BRANCHES = [2, 3, 4];

const staticAccess = (s: number): ChannelAccess => ({ mechanism: "static", s });

/** Per mini-slot, for each of `BRANCHES`. They are text, since the number of digits gives their precision. */
const PUBLISHED: readonly (readonly [access: ChannelAccess, printed: readonly string[]])[] = [
  [{ mechanism: "gated" }, ["0.3466", "0.3662", "0.3466"]],
  [{ mechanism: "free" }, ["0.360", "0.40", "0.40"]],
  [staticAccess(1), ["0.420", "0.4012", "0.368"]],
  [staticAccess(2), ["0.427", "0.4132", "0.378"]],
  [staticAccess(3), ["0.419", "0.4080", "0.374"]],
  [staticAccess(4), ["0.410", "0.4017", "0.369"]],
  [staticAccess(20), ["0.363", "0.3753", "0.352"]],
  [staticAccess(100), ["0.350", "0.3680", "0.348"]],
  [staticAccess(2000), ["0.347", "0.3662", "0.347"]],
];

/** The entries known to be wrong, by s and branches. Any other that differs is reported as a difference. */
const ERRATA = new Set(["2/2", "20/3", "2000/4"]);

export function capacityTable(cases: readonly ReferenceCase[]): ReportSection | undefined {
  if (!cases.some(({ scenario }) => scenario.model === "contention")) return undefined;
  return {
    title: "Capacities of contention trees: van den Broek (2001), Table 14.1",
    text:
      "Requests per mini-slot, which is capacity over branches. An entry agrees if ours lies within one unit of its last digit. " +
      "Part of the published table was simulated, and three of its entries are errata. Gated access has no exact capacity: both give ln(q) / q.",
    columns: ["access", "branches", "published", "slotq", "kind", "verdict"],
    rows: PUBLISHED.flatMap(([access, printed]) => BRANCHES.map((q, column) => rowOf(access, q, printed[column]))),
  };
}

function rowOf(access: ChannelAccess, branches: number, printed: string): string[] {
  const ours = capacityOf(access, branches) / branches;
  const s = "s" in access ? access.s : undefined;
  const lastDigit = 10 ** -(printed.length - "0.".length);
  const mismatch = ERRATA.has(`${s}/${branches}`) ? "erratum" : "differs";
  return [
    s === undefined ? access.mechanism : `static or dynamic, s = ${s}`,
    String(branches),
    printed,
    ours.toFixed(6),
    hasExactCapacity(access) ? "exact" : "approximation",
    Math.abs(ours - Number(printed)) <= lastDigit ? "agrees" : mismatch,
  ];
}
