import { describe, expect, it } from "vitest";
import { distributionsCsv, pointsCsv, pointsWarnings } from "../../src/report/csv.js";
import { csvOf } from "../../src/report/csv-forms.js";
import type { Point } from "../../src/result.js";
import { AGREES, resultOf, sweepOf, unreliable } from "./support.js";

const point = (parts: object): Point => ({ variant: null, parameters: {}, measures: {}, ...parts }) as Point;

describe("CSV", () => {
  it("has four columns a measure, with nan where a point lacks one", () => {
    const measure = { simulation: { estimate: 2, low: 1, high: 3 }, analytic: { value: 2.5, kind: "upper-bound" } };
    const points = [point({ parameters: { x: -0.5 } }), point({ variant: "b", measures: { "d[a,b]": measure } })];
    expect([...pointsCsv(points)]).toEqual([
      'variant,x,"d[a,b]","d[a,b].low","d[a,b].high","d[a,b].analytic"\n',
      "nan,-0.5,nan,nan,nan,nan\n",
      "b,nan,2,1,3,2.5\n",
    ]);
    expect(pointsWarnings(points)).toEqual([expect.stringContaining("approximations or bounds in d[a,b].analytic.")]);
  });

  it("ends a search's rows in load, stable and verdict, and leaves those names to the user's own", () => {
    const points = [
      point({ parameters: { load: 7 }, load: 1.5, stable: false, verdict: "unchecked", feasible: false }),
    ];
    expect([...pointsCsv(points, { many: true, winners: new Set() })]).toEqual([
      "variant,load,feasible,best,result.load,stable,verdict\n",
      "nan,7,0,0,1.5,0,unchecked\n",
    ]);
  });

  it("warns of unreliable columns, and of a verdict that does not cover the measures that matter", () => {
    const { points } = sweepOf([resultOf({ "delay.mean": unreliable(AGREES), throughput: AGREES })]);
    expect(pointsWarnings(points, { many: true })).toEqual([
      expect.stringContaining("unreliable in delay.mean."),
      expect.stringContaining('In 1 row, the verdict "agrees" does not cover delay.mean.'),
    ]);
  });

  it.each(["points", "intervals", "distributions"] as const)("warns of a disagreement beside the %s", (form) => {
    const result = resultOf({ "delay.mean": AGREES, loss: { ...AGREES, verdict: "disagrees" } });
    expect(csvOf(result, form, {}).warnings[0]).toContain('"disagrees" for loss.');
  });

  it.each([
    ["=1+1", "'=1+1"],
    ["+1", "'+1"],
    ["-x", "'-x"],
    ["@a", "'@a"],
    ["\ta", '"\'\ta"'],
    ["\ra", '"\'\ra"'],
    ['a "b"', '"a ""b"""'],
    ["a;=1", '"a;\'=1"'],
  ])("keeps %j as text", (variant, cell) => {
    expect([...pointsCsv([point({ variant })])][1]).toBe(`${cell}\n`);
  });

  it("has a row for each value of a law", () => {
    const tail = { simulation: null, low: null, high: null, analytic: [0.25, 0] };
    const distributions = { wait: { values: [0, 1], simulation: null, analytic: [0.75, 0.25], tail } };
    expect([...distributionsCsv([point({ variant: "a", distributions })])].join("").split("\n")).toEqual([
      "variant,quantity,value,probability,probability.analytic,tail,tail.low,tail.high,tail.analytic",
      "a,wait,0,nan,0.75,nan,nan,nan,0.25",
      "a,wait,1,nan,0.25,nan,nan,nan,0",
      "",
    ]);
  });
});
