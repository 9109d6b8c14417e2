/** The figures of a study of which only one side has ended, as they are shown while the other is at work. */
import { bindingMeasures } from "../completeness.js";
import type { MeasureResult, Result } from "../result.js";
import { exactText, withSpan } from "./figures.js";
import { measureTable, setting } from "./table.js";
import { columns, fittedColumns, listed, printable } from "./text.js";

const MOST_IN_LINE = 12;
const MOST_STATIONS = 20;

/** The table without its verdict. */
export function interimTable(result: Result): string[] {
  const { layout, rows, stations, footnotes } = measureTable(result, MOST_STATIONS);
  const ofStations = stations ? ["", ...fittedColumns(stations.layout, stations.rows, false)] : [];
  return [printable(setting(result)), ...columns(layout, rows), ...ofStations, ...footnotes];
}

/** `exact: delay.mean = 25.5, ...`, with the measures that matter first. `label` names a point. */
export function interimLine(result: Result, label = ""): string {
  const { measures, run } = result;
  const textOf = run ? ({ simulation }: MeasureResult) => (simulation ? withSpan(simulation) : "") : exactText;
  const binding = bindingMeasures(result);
  const known = [...new Set([...binding, ...Object.keys(measures)])].filter((name) => textOf(measures[name]));
  const figures = known.slice(0, MOST_IN_LINE).map((name) => `${name} = ${textOf(measures[name])}`);
  const missing = binding.filter((name) => !textOf(measures[name]));
  const clauses = [
    [...figures, ...(known.length > MOST_IN_LINE ? [`and ${known.length - MOST_IN_LINE} more`] : [])].join(", "),
    missing.length > 0 ? `none for ${listed(missing)}` : "",
    figures.some((figure) => figure.includes("* (")) ? "* is unreliable" : "",
  ];
  const side = run ? "simulated" : "exact";
  return printable(`${side}${label && ` (${label})`}: ${clauses.filter(Boolean).join("; ") || "none"}`);
}
