import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { plotsOf, unitsOf } from "../../../src/report/html/plots.js";
import { timeAxis } from "../../../src/report/html/schedule/clock.js";
import { timeFigures } from "../../../src/report/html/schedule/time-figures.js";
import type { Result } from "../../../src/result.js";
import { dayOf, MEANINGLESS, measureOf, sweepOf } from "../support.js";

const waiting = (values: readonly number[]): Result =>
  dayOf(values.map((value) => ({ "wait.mean": Number.isNaN(value) ? MEANINGLESS : measureOf(value) })));

/** The ticks under intervals that start at these minutes. The last entry is the end. */
function ticksOf(bounds: readonly number[], labelAt: (minutes: number) => string): [number, string][] {
  const intervals = bounds
    .slice(1)
    .map((to, index) => ({ label: labelAt(bounds[index]), from: bounds[index], to, parameters: {}, measures: {} }));
  return timeAxis({ ...waiting([1]), intervals }, true).clock.ticks.map(({ at, text }) => [at, text]);
}

const steps = (count: number, step: number): number[] => Array.from({ length: count + 1 }, (_, index) => index * step);
const dateAt = (minutes: number): string => new Date(minutes * 60e3).toISOString().slice(0, 16).replace("T", " ");

describe("the axis of time", () => {
  it("has round times of the clock, and the day where that changes", () => {
    const ticks = ticksOf(steps(48, 15), (minutes) => dateAt(minutes + 19.25 * 60));
    expect(ticks.slice(0, 4)).toEqual([
      [45, "20:00\n1970-01-01"],
      [165, "22:00"],
      [285, "00:00\n1970-01-02"],
      [405, "02:00"],
    ]);
  });

  it("has only days under a long schedule", () => {
    expect(ticksOf(steps(168, 60), dateAt)).toEqual([0, 2, 4, 6].map((day) => [1440 * day, `1970-01-0${day + 1}`]));
  });

  it("puts the names of uneven intervals at their starts, where there is room", () => {
    const ticks = ticksOf([0, 1, 200, 600], (minutes) => `shift ${minutes}`);
    expect(ticks).toEqual([0, 200].map((at) => [at, `shift ${at}`]));
  });

  it("has the time that has passed where there is no clock", () => {
    const ticks = ticksOf(steps(24, 60), (minutes) => `${minutes / 60}h`);
    expect(ticks).toEqual(steps(8, 3).map((hours) => [60 * hours, String(hours)]));
  });
});

describe("the plots against time", () => {
  it("have a band, an exact line, the steady state and the scheduled values, with gaps", () => {
    const [wait, rate] = plotsOf(waiting([2, Number.NaN, 5]));
    const rows = (csv: string): string[] => parse(csv, { from: 2 }).map((row) => row.slice(1, 4).join(" "));
    const steady = "each interval as a steady state (approximation)";
    expect(rows(wait.csv)).toEqual([
      "simulated 0 2",
      "simulated 60 5",
      "exact 0 2",
      "exact 60 5",
      `${steady} 0 3`,
      `${steady} 60 6`,
    ]);
    expect(/class="exact"[^>]*><path d="([^"]*)"/.exec(wait.svg)[1].match(/M/g)).toHaveLength(2);
    expect(wait.svg).toMatch(/<g(?=[^>]*class="approximation")(?=[^>]*stroke-dasharray)/);
    expect(rows(rate.labelledCsv)).toEqual(["scheduled 0 60", "scheduled 30 120", "scheduled 60 180"]);
  });

  it("compare the points of a sweep, and draw the values that they share once", () => {
    const sweep = sweepOf([waiting([2, 3]), waiting([4, 5])]);
    const [wait, rate] = timeFigures(sweep, unitsOf(sweep));
    const exact = wait.series.filter(({ kind }) => kind === "exact");
    expect(exact.map(({ group, data }) => [group, data[1].y])).toEqual([
      ["x=1", 3],
      ["x=2", 5],
    ]);
    expect(rate.series).toHaveLength(1);
  });

  it("keep few points of a long schedule, among them a single peak and a single dip", () => {
    const result = waiting(steps(4999, 1).map((index) => ({ 1234: 9, 4321: 1 })[index] ?? 2));
    const [{ series }] = timeFigures(result, unitsOf(result));
    for (const { data } of series) {
      expect(data.length).toBeLessThanOrEqual(240);
      expect(data.map(({ x }) => x / 30)).toEqual(expect.arrayContaining([1234, 4321]));
    }
  });
});
