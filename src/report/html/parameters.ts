/** The parameters at the top of a page, as they were written. */
import { valueText, writtenValue } from "../../point.js";
import type { Point, Result, SweepResult } from "../../result.js";
import { isMapping } from "../../scenario/text/plain.js";
import { printable } from "../text.js";
import { isSearch } from "./curves.js";
import { distinct, extent } from "./figure.js";
import { type MarkupContent, markup } from "./markup.js";
import { shortened } from "./text-width.js";

/** In pixels. A parameter may hold a long list, and the scenario at the end of the page has all of it. */
const LONGEST_VALUE = 500;

export function parameterList(result: Result | SweepResult): MarkupContent {
  const items = settingsOf(result).map(
    ([name, text]) => markup`<li>${printable(name)} = ${shortened(printable(text), LONGEST_VALUE)}</li>`,
  );
  return items.length > 0 && markup`<ul class="parameters" aria-label="Parameters">${items}</ul>\n`;
}

/** What a search varies is left to its answer, and what a schedule overrides to the table of intervals. */
function settingsOf(result: Result | SweepResult): [string, string][] {
  const scheduled = Object(Object(result.scenario.schedule).values);
  const names = Object.keys(writtenIn(result)).filter((name) => !Object.hasOwn(scheduled, name));
  if (!("points" in result)) return names.map((name) => [name, valueText(writtenIn(result)[name])]);
  const varied = isSearch(result) ? result.goal.vary : [];
  return distinct([...names, ...result.swept])
    .filter((name) => result.points.length > 0 && !varied.includes(name))
    .map((name) => [name, rangeOf(name, result.points)]);
}

function writtenIn({ scenario: { parameters } }: Result | SweepResult): Readonly<Record<string, unknown>> {
  return isMapping(parameters) ? parameters : {};
}

/** The one value or formula that all the points have, or else the range or the list of their values. */
function rangeOf(name: string, points: readonly Point[]): string {
  const written = distinct(points.map((point) => valueText(writtenIn(point)[name])));
  if (written.length === 1 && Object.hasOwn(writtenIn(points[0]), name)) return written[0];
  const having = points.filter(({ parameters }) => Object.hasOwn(parameters, name));
  const textAt = (point: Point): string => writtenValue(point, name, point.parameters[name]);
  const values = having.map(({ parameters }) => parameters[name]);
  if (!values.every((value) => typeof value === "number")) return distinct(having.map(textAt)).join(", ");
  return distinct(
    extent(values)
      .flatMap((end) => having[values.indexOf(end)] ?? [])
      .map(textAt),
  ).join(" to ");
}
