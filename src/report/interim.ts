/** The figures of a study that are ready, as they are shown while it is under way. */
import { bindingMeasures } from "../completeness.js";
import type { MeasureResult, Result } from "../result.js";
import { listed } from "../scenario/text/wording.js";
import { exactText, isStillSolving, UNRELIABLE_MARK, withSpan } from "./figures.js";
import { setting } from "./setting.js";
import { measureTable } from "./table.js";
import { columns, fittedColumns, printable } from "./text.js";
import { isUnreliable } from "./verdicts.js";

const MOST_IN_LINE = 12;
const MOST_STATIONS = 20;

/** The table without its verdicts, which are not final. */
export function interimTable(result: Result): string[] {
  const { layout, rows, stations, footnotes } = measureTable(result, MOST_STATIONS);
  const ofStations = stations ? ["", ...fittedColumns(stations.layout, stations.rows, false)] : [];
  return [
    printable(setting(result)),
    ...columns(
      layout.filter(({ heading }) => heading !== "verdict"),
      rows,
    ),
    ...ofStations,
    ...footnotes,
  ];
}

/** `exact: delay.mean = 25.5, ...`, and likewise `simulated:`, for each side that has figures. `label` names a point. */
export function interimLines(result: Result, label = ""): string[] {
  const { measures, run } = result;
  const isSolving = Object.values(measures).some(isStillSolving);
  const exact = figuresOf(result, exactText, isSolving ? "none yet" : "none");
  const isExact = (name: string): boolean => Boolean(exactText(measures[name]));
  // That nothing important is exact is worth saying once, but not for each of many points.
  const hasExact =
    "variant" in result ? bindingMeasures(result).some(isExact) : !isSolving || Object.keys(measures).some(isExact);
  const simulated = run && figuresOf(result, ({ simulation }) => (simulation ? withSpan(simulation) : ""), "none");
  const note = Object.values(measures).some(isUnreliable) ? `; ${UNRELIABLE_MARK} marks an unreliable estimate` : "";
  const point = label && ` (${label})`;
  return [
    ...(hasExact ? [`exact${point}: ${exact}`] : []),
    ...(simulated ? [`simulated${point}: ${simulated}${note}`] : []),
  ].map(printable);
}

/** The measures that matter come first, and those of them that have no figure are named after `none`. */
function figuresOf(result: Result, textOf: (measure: MeasureResult) => string, none: string): string {
  const { measures } = result;
  const binding = bindingMeasures(result);
  const known = [...new Set([...binding, ...Object.keys(measures)])].filter((name) => textOf(measures[name]));
  if (known.length === 0) return none;
  const figures = known.slice(0, MOST_IN_LINE).map((name) => `${name} = ${textOf(measures[name])}`);
  const more = known.length > MOST_IN_LINE ? `, and ${known.length - MOST_IN_LINE} more` : "";
  const missing = binding.filter((name) => !textOf(measures[name]));
  return `${figures.join(", ")}${more}${missing.length > 0 ? `; ${none} for ${listed(missing)}` : ""}`;
}
