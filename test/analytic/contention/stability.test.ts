import { describe, expect, it } from "vitest";
import { stability } from "../../../src/analytic/stability.js";
import { capacityTable } from "../../../src/study/validation/capacity-table.js";
import { expectClose } from "../../numerics/close.js";
import { answers, channel, exact, poisson } from "./support.js";

const judge = (scenario: object) => stability(channel(scenario));
const STATIC = { mechanism: "static", s: 2 };
const ALTERNATE = [
  [0, 1],
  [1, 0],
];

describe("the stability of a contention channel", () => {
  it.each([
    [{ access: STATIC }, 1.2396186],
    [{ access: { mechanism: "dynamic", s: 2 } }, 1.2396186],
    [{ access: { mechanism: "free" } }, 1.2047981],
    [{ access: { mechanism: "free" }, frame: { length: 4 } }, 1.2047981 / 4],
    [{ access: { mechanism: "gated" }, frame: { length: 18, distance: 6 } }, Math.log(3) / 18],
  ])("turns at the capacity of %j", (keys, capacity) => {
    const below = judge({ ...keys, arrivals: poisson(0.999 * capacity) });
    expect(below).toEqual({ load: expect.closeTo(0.999, 6), stable: true });
    expect(judge({ ...keys, arrivals: poisson(1.001 * capacity) })).toMatchObject({
      stable: false,
      reason: expect.stringContaining("the load is 1.001"),
    });
  });

  it("follows the law of the arrivals, not only their rate", () => {
    // A root of three takes 5/4 slots after it under three branches, and one of two takes 1/2.
    const inBatches = (chance: number) => ({
      access: { mechanism: "static" },
      frame: { length: 2, contention: [0, 1], arrival: [0] },
      arrivals: {
        process: "modulated",
        transitions: ALTERNATE,
        counts: [{ dist: "pmf", values: [0, 3], probabilities: [1 - chance, chance] }, 0],
      },
    });
    expect(judge(inBatches(0.799)).stable).toBe(true);
    expect(judge(inBatches(0.801))).toMatchObject({ stable: false, load: expect.closeTo(0.9983, 4) });
    expect(
      judge({ access: { mechanism: "free" }, arrivals: { count: { dist: "geometric", mean: 1.19 } } }).stable,
    ).toBe(false);
  });

  it("calls a channel stable that never sees a collision, though a backlog would grow", () => {
    const arrivals = { count: { dist: "bernoulli", p: 0.99 } };
    expect(judge({ arrivals, tree: { branches: 2 }, access: { mechanism: "dynamic", s: 2 } }).stable).toBe(true);
    expect(judge({ arrivals, tree: { branches: 2 }, access: STATIC }).stable).toBe(false);
  });

  it("gives the same verdict for Poisson arrivals written with two phases", () => {
    const phased = (mean: number) => ({
      access: { mechanism: "free" },
      arrivals: { process: "modulated", transitions: ALTERNATE, counts: [poisson(mean).count, poisson(mean).count] },
    });
    expect([1.204, 1.206].map((mean) => judge(phased(mean)).stable)).toEqual([true, false]);
  });

  it("says so where the oscillation of large trees leaves it open, and then gives no exact delay", () => {
    const scenario = { arrivals: poisson(Math.log(8)), tree: { branches: 8 }, access: { mechanism: "gated" } };
    expect(judge(scenario)).toMatchObject({ stable: true, reason: expect.stringContaining("could not be decided") });
    expect(answers(scenario, [])["delay.mean"].reason).toContain("followed by a larger or by a smaller one");
  });

  it("judges given work by the trees of a busy channel, if it ever becomes busy", () => {
    const given = (work: unknown[]) => judge({ tree: { work }, access: { mechanism: "dynamic", s: 2 } });
    expect(given([2, 2, poisson(1.9).count])).toEqual({ load: 0.95, stable: true });
    expect(given([2, 2, poisson(2).count]).stable).toBe(false);
    expect(given([1, 1, 5])).toEqual({ load: null, stable: true });
  });

  it("gives single trees no load", () => {
    expect(judge({ arrivals: { count: 50 }, access: { mechanism: "single" } })).toEqual({ load: null, stable: true });
  });
});

describe("capacity", () => {
  it("is exact for a fractional s, and does not depend on the rate", () => {
    for (const rate of [0.1, 1])
      expectClose(
        exact({ arrivals: poisson(rate), access: { mechanism: "static", s: 1.8 } }, ["capacity"])[0],
        1.24001338982,
        1e-11,
      );
  });

  it("is only approximate under gated access", () => {
    const { capacity } = answers({ arrivals: poisson(0.1), access: { mechanism: "gated" } }, []);
    expect(capacity.exact).toBeUndefined();
    expect(capacity.approximations).toMatchObject([{ value: Math.log(3), kind: "approximation" }]);
  });

  it("comes down to that of gated access where a free tree is over before newcomers arrive", () => {
    const { load } = judge({
      arrivals: poisson(1e-5),
      access: { mechanism: "free" },
      frame: { length: 10000, distance: 1 },
    });
    expectClose(load, 0.1 / Math.log(3), 1e-3);
  });

  it("matches van den Broek's table but for its three errata", async () => {
    const { rows } = await capacityTable([{ id: "any", scenario: { model: "contention" }, expect: {} }]);
    expect(rows).toHaveLength(27);
    expect(rows.filter((row) => row[5] !== "agrees").map((row) => [row[2], Number(row[3]).toFixed(4), row[5]])).toEqual(
      [
        ["0.427", "0.4285", "erratum"],
        ["0.3753", "0.3749", "erratum"],
        ["0.347", "0.3460", "erratum"],
      ],
    );
    expect(await capacityTable([{ id: "any", scenario: {}, expect: {} }])).toBeUndefined();
  });
});
