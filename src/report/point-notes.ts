/** The lines below a table of points or intervals: what disagrees, what is unreliable, and what is missing. */
import { reasonToShow } from "../reasons.js";
import type { MeasureResult, Point } from "../result.js";
import { listed } from "../scenario/text/wording.js";
import { analyticText } from "./digits.js";
import { exactText, expectedText, plusMinus, UNRELIABLE_MARK, UNRELIABLE_NOTE, withSpan } from "./figures.js";
import { disagrees } from "./schedule/intervals.js";
import { counted } from "./text.js";
import { isUnreliable } from "./verdicts.js";

const MOST_NOTES = 8;

type Row = Pick<Point, "measures" | "intervals"> & Partial<Pick<Point, "checks">>;
type Label<Own extends Row> = (row: Own) => string;

/** A line for each measure or check that disagrees, with the figures that contradict each other. */
export function disagreementNotes<Own extends Row>(points: readonly Own[], label: Label<Own>): string[] {
  const places = points.flatMap((point) => [
    { measures: { ...point.measures, ...point.checks }, place: () => label(point) },
    ...(point.intervals ?? [])
      .filter(disagrees)
      .map(({ measures, label: own }) => ({ measures, place: () => `${label(point)}, in the interval ${own}` })),
  ]);
  return notesOn(
    places,
    ({ verdict }) => verdict === "disagrees",
    "disagrees",
    ({ place }) => place(),
  );
}

/** For a table without a column for the confirmation run. */
export function confirmationNotes(points: readonly Point[], names: readonly string[], label: Label<Point>): string[] {
  const wasConfirmed = ({ confirmation, verdict }: MeasureResult, name: string): boolean =>
    confirmation !== undefined && verdict !== "disagrees" && names.includes(name);
  return notesOn(points, wasConfirmed, "needed a confirmation run", label);
}

function notesOn<Own extends Row>(
  points: readonly Own[],
  test: (measure: MeasureResult, name: string) => boolean,
  finding: string,
  label: Label<Own>,
): string[] {
  const found = points.flatMap((point) =>
    Object.entries(point.measures).flatMap(([name, measure]) =>
      test(measure, name) ? [{ point, name, measure }] : [],
    ),
  );
  return [
    ...found
      .slice(0, MOST_NOTES)
      .map(({ point, name, measure }) => `${name} ${finding} at ${label(point)}: ${figuresOf(measure)}.`),
    ...more(found.length),
  ];
}

function figuresOf(measure: MeasureResult): string {
  const { simulation, confirmation, approximations } = measure;
  const exact = exactText(measure);
  const bounds = exact === "" ? approximations.filter(({ kind }) => kind !== "approximation") : [];
  return Object.entries({
    simulated: simulation ? plusMinus(simulation) + (isUnreliable(measure) ? UNRELIABLE_MARK : "") : "",
    "confirmation run": confirmation ? withSpan(confirmation) : "",
    exact,
    bound: bounds.map((bound) => analyticText(bound)).join(" and "),
    expected: expectedText(measure),
  })
    .flatMap(([side, text]) => (text === "" ? [] : [`${side} ${text}`]))
    .join(", ");
}

/** The meaning of the mark, and the reasons. */
export function unreliableNotes<Own extends Row>(
  points: readonly Own[],
  namesAt: (point: Own) => readonly string[],
  label: Label<Own>,
  noun = "point",
): string[] {
  const lines = reasonNotes(
    points,
    (point) => namesAt(point).filter((it) => isUnreliable(point.measures[it])),
    label,
    noun,
  );
  return lines.length > 0 ? [UNRELIABLE_NOTE, ...lines] : [];
}

/** An indented line for each reason, with the measures and the rows that share it. */
export function reasonNotes<Own extends Row>(
  points: readonly Own[],
  namesAt: (point: Own) => readonly string[],
  label: Label<Own>,
  noun: string,
): string[] {
  const byReason = new Map<string, { names: Set<string>; points: Set<Own> }>();
  for (const point of points) {
    for (const name of namesAt(point)) {
      const reason = reasonToShow(point.measures[name].reason);
      const group = byReason.get(reason) ?? { names: new Set(), points: new Set() };
      byReason.set(reason, { names: group.names.add(name), points: group.points.add(point) });
    }
  }
  const lines = [...byReason].slice(0, MOST_NOTES).map(([reason, group]) => {
    const [first] = group.points;
    const others = group.points.size > 1 ? ` and ${counted(group.points.size - 1, `more ${noun}`)}` : "";
    return `  ${listed([...group.names])} at ${label(first)}${others}${reason && `: ${reason}`}`;
  });
  return [...lines, ...more(byReason.size)];
}

/** Why a measure has no figure at all, at the first point where that is so. */
export function gapNotes(points: readonly Point[], names: readonly string[], label: Label<Point>): string[] {
  return names.flatMap((name) => {
    const point = points.find(
      ({ measures }) => measures[name] && !measures[name].simulation && !measures[name].analytic,
    );
    if (!point) return [];
    const { reason, infinite } = point.measures[name];
    return [`${name} ${infinite ? "has no figure" : "is missing"} at ${label(point)}: ${reasonToShow(reason)}`];
  });
}

function more(count: number): string[] {
  return count > MOST_NOTES ? [`--json has ${count - MOST_NOTES} more.`] : [];
}
