import { describe, expect, it } from "vitest";
import { sweepHeadline, sweepTable } from "../../src/report/sweep.js";
import { resultHeadline, resultTable } from "../../src/report/table.js";
import { AGREES, INCONCLUSIVE, resultOf, sweepOf, UNCHECKED, unreliable } from "./support.js";

const verdictIn = (table: string): string | undefined => /^Verdict: (.*)/m.exec(table)?.[1];

describe("the headline of a run", () => {
  it.each([
    [
      { "delay.mean": UNCHECKED, throughput: AGREES },
      "partly checked. Only throughput was checked, and it agrees; delay.mean was not checked.",
    ],
    [
      { "delay.mean": INCONCLUSIVE, throughput: AGREES },
      "partly checked. Only throughput agrees; delay.mean is inconclusive.",
    ],
    [{ "delay.mean": AGREES, cost: unreliable(AGREES) }, "partly checked. Only delay.mean agrees; cost is unreliable."],
    [{ "delay.mean": unreliable(UNCHECKED) }, "unchecked. delay.mean was not checked; delay.mean is unreliable."],
    [
      { "system.mean": UNCHECKED, throughput: AGREES },
      "partly checked. Only throughput was checked, and it agrees; system.mean was not checked.",
    ],
  ])("says what was checked, and is not green: %#", (measures, text) => {
    const result = resultOf(measures, { named: ["cost"] });
    expect(verdictIn(resultTable(result))).toBe(text);
    expect(resultHeadline(result)?.style).toBe("yellow");
  });

  it("is green where delay.mean and the named measures agree", () => {
    const result = resultOf({ "delay.mean": AGREES, "delay.p99": unreliable(AGREES) });
    expect(resultHeadline(result)).toMatchObject({ style: "green", rest: " (1 agrees, 1 unreliable)." });
  });

  it.each([
    ["P(wait>2)", { measures: ["P( wait > 2 )"] }],
    ["cost", { derived: { cost: "2 * wait.mean" } }],
    ["wait.mean", { expect: { "wait.mean": 2 } }],
  ])("finds that a result of the first release names %s", (name, scenario) => {
    const result = resultOf({ "delay.mean": AGREES, [name]: UNCHECKED }, { scenario });
    expect(verdictIn(resultTable(result))).toContain(`; ${name} was not checked.`);
  });

  it("says how often an interval misses at the run's confidence", () => {
    const result = resultOf({ "delay.mean": AGREES }, { scenario: { run: { confidence: 0.99 } } });
    expect(resultTable(result)).toContain("one 99% interval in 100 misses");
  });
});

describe("the headline of a sweep", () => {
  const good = resultOf({ "delay.mean": AGREES, throughput: AGREES });

  it("counts the points at which a measure is in doubt", () => {
    const sweep = sweepOf([good, good, resultOf({ "delay.mean": unreliable(AGREES), throughput: AGREES })]);
    expect(verdictIn(sweepTable(sweep))).toBe(
      "partly checked (2 agree, 1 unreliable). Only throughput agrees at every point; " +
        "delay.mean is unreliable at 1 of 3 points.",
    );
  });

  it("stays green past an unstable point, but not past one that could not be run", () => {
    const sweep = sweepOf([good, resultOf({}, { stable: false, run: null })]);
    expect(sweepHeadline(sweep)).toMatchObject({ style: "green", rest: " (1 agrees, 1 unstable)." });
    sweep.points[1].error = "bad-input";
    expect(sweepHeadline(sweep)).toMatchObject({
      style: "yellow",
      rest: " (1 agrees, 1 not valid). 1 point could not be run.",
    });
  });

  it("names what agrees where a column that is shown was not checked", () => {
    const sweep = sweepOf([resultOf({ "delay.mean": AGREES, "delay.p99": UNCHECKED })]);
    expect(verdictIn(sweepTable(sweep))).toBe("agrees on delay.mean (1 partly checked).");
  });
});
