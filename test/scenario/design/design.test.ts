import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Design, type DesignOptions, type Problem, parseText, ScenarioError } from "../../../src/scenario/index.js";
import { problemsOf } from "../support.js";

const LINK = {
  parameters: { rate: 0.1, service: 3 },
  arrivals: { count: { dist: "poisson", mean: "rate" } },
  server: { time: "service" },
};

function instances(keys: object, options?: DesignOptions) {
  const design = new Design({ ...LINK, ...keys }, options);
  return Array.from({ length: design.size }, (_, index) => design.instance(design.setting(index)));
}

const valuesOf = (key: string, keys: object, overrides?: Record<string, string>): unknown[] =>
  instances(keys, { overrides }).map(({ parameters }) => parameters[key]);

describe("a sweep", () => {
  it("steps through the decimals that were meant, up to the end", () => {
    const integer = (min: number, max: number) => fc.integer({ min, max });
    fc.assert(
      fc.property(integer(-300, 300), integer(1, 40), integer(0, 12), integer(1, 9), (from, step, steps, digits) => {
        const decimal = (count: number): number => Number(`${count}e-${digits}`);
        const range = { from: decimal(from), to: decimal(from + steps * step), step: decimal(step) };
        const design = new Design({ ...LINK, sweep: { rate: range } });
        expect(Array.from({ length: design.size }, (_, i) => design.setting(i).changes[0].value)).toEqual(
          Array.from({ length: steps + 1 }, (_, i) => decimal(from + i * step)),
        );
      }),
      { seed: 1 },
    );
  });

  it("warns of a list that decimal commas have split", () => {
    const warnings = (rate: number[]): string[] => [...new Design({ ...LINK, sweep: { rate } }).warnings];
    expect(warnings([0, 1, 0, 2])).toEqual([expect.stringMatching(/^sweep.rate: .*with a point/)]);
    expect(warnings([0.1, 0.2])).toEqual([]);
  });

  it("crosses variants with every combination, the last key fastest", () => {
    const points = instances({
      queue: { capacity: 5 },
      sweep: { rate: [0.1, 0.2], "queue.discipline": ["fifo", "lifo"] },
      variants: { small: null, endless: { "queue.capacity": null } },
    });
    expect(
      points.map(({ variant, parameters: p }) => `${variant} ${p.rate} ${p["queue.discipline"]}`).slice(1, 5),
    ).toEqual(["small 0.1 lifo", "small 0.2 fifo", "small 0.2 lifo", "endless 0.1 fifo"]);
    expect(points[1].model.scenario.queue).toEqual({ capacity: 5, discipline: "lifo" });
    expect(points[4].model.scenario.queue).toEqual({ discipline: "fifo" });
  });

  it("reads units in the unit of each variant", () => {
    const variants = { coarse: { unit: "ms" }, fine: { unit: "500us" } };
    expect(valuesOf("service", { variants, sweep: { service: "2ms:4ms:2ms" } })).toEqual([2, 4, 4, 8]);
    expect(valuesOf("server.time", { variants, sweep: { "server.time": ["3ms"] } })).toEqual([3, 6]);
  });

  it("may bring in a parameter that the scenario uses", () => {
    expect(valuesOf("places", { queue: { capacity: "places" }, sweep: { places: [1, 2] } })).toEqual([1, 2]);
  });

  it.each([
    [{ sweep: { rte: [1] } }, "Did you mean rate?"],
    [{ sweep: { poisson: [1] } }, "no such parameter"],
    [{ sweep: { rate: [] } }, "has no values"],
    [{ sweep: { rate: { from: 1, to: 2 } } }, "no step"],
    [{ sweep: { rate: { from: 2, to: 1, step: 1 } } }, "never lead"],
    [{ sweep: { rate: "1:400:1", service: "1:400:1" } }, "more than 100000 points"],
    [{ sweep: { rate: { from: 0, to: "1 / service", step: 0.1 }, service: [1, 2] } }, "cannot depend on service"],
    [{ sweep: { rate: [1] }, variants: { a: { rate: 2 } } }, "also set by variants.a.rate"],
    [{ sweep: { rate: [1] }, plot: { z: "rate" } }, "unknown key"],
    [{ variants: {} }, "has no variants"],
  ])("refuses %j", (keys, message) => {
    expect(() => instances(keys)).toThrow(message);
  });

  it("reports unknown keys elsewhere with its own mistakes, but not values that it might replace", () => {
    const mistaken = { ...LINK, server: { time: 0, cuont: 2 }, sweep: { rate: [] } };
    const problems = (keys: object, overrides = {}) =>
      problemsOf(() => new Design({ ...mistaken, ...keys }, { overrides }));
    const keysOf = (found: readonly Problem[]) => found.map(({ key }) => key);
    expect(problems({})).toEqual([
      expect.objectContaining({ key: "sweep.rate" }),
      { key: "server.cuont", cause: "unknown key", remedy: "Did you mean count?" },
    ]);
    expect(keysOf(problems({}, { "server.tmie": 1 }))).toEqual(["sweep.rate", "server.cuont", "server.tmie"]);
    expect(keysOf(problems({ variants: { a: {} } }))).toEqual(["sweep.rate"]);
  });

  it("gives the line that set a bad value, or that named a bad measure", () => {
    const text = "arrivals: { count: 0 }\nserver: { time: 1 }\nsweep:\n  server.count: [0]\n";
    const problemsIn = (text: string) => {
      const { input, locate } = parseText(text);
      const design = new Design(input, { locate });
      const { checked } = design.instance(design.setting(0));
      return checked instanceof ScenarioError ? checked.problems : [];
    };
    expect(problemsIn(text)).toContainEqual(expect.objectContaining({ key: "server.count", line: 4 }));
    expect(problemsIn(`${text}plot: { y: dely.mean }`)).toContainEqual(
      expect.objectContaining({ key: "plot.y", line: 5 }),
    );
  });
});

describe("an override on the command line", () => {
  it.each([
    ["0.1:0.3:0.1", [0.1, 0.2, 0.3]],
    ["0.3:0.1:-0.1", [0.3, 0.2, 0.1]],
    ["0.1,0.25", [0.1, 0.25]],
    ["max(0.1,0.2)", [0.2]],
    ["max(0.1,0.2),1/service", [0.2, 1 / 3]],
  ])("rate=%s", (rate, values) => {
    expect(valuesOf("rate", {}, { rate })).toEqual(values);
  });

  it("is not a sweep if its commas and colons are in brackets or a title", () => {
    const overrides = { "server.time": "{dist: pmf, values: [1,2], probabilities: [0.5,0.5]}", title: "a, b 1:2" };
    expect(new Design(LINK, { overrides }).isSingle).toBe(true);
  });

  it("replaces what a sweep or a variant sets, or else is refused", () => {
    expect(new Design({ ...LINK, sweep: { rate: [0.1, 0.2] } }, { overrides: { rate: "0.3" } }).isSingle).toBe(true);
    expect(valuesOf("rate", { variants: { a: { rate: 0.2 }, b: {} } }, { rate: "0.3" })).toEqual([0.3, 0.3]);
    const variants = { a: { server: { time: 2 } } };
    expect(() => valuesOf("rate", { variants }, { "server.time": "1" })).toThrow("replaced by variants.a.server");
  });

  it("is refused or warned of if it has a decimal comma", () => {
    expect(() => valuesOf("rate", {}, { rate: "0,05" })).toThrow("with a point");
    expect([...new Design(LINK, { overrides: { rate: "0,2" } }).warnings].join()).toContain("with a point");
  });
});

describe("a table of variants", () => {
  const from = (header: string[], ...rows: string[][]) =>
    instances({ variants: "day.csv" }, { table: { header, rows, lines: rows.map((_, row) => row + 2) } });

  it("keeps its order, takes headings in any case, and leaves empty cells alone", () => {
    const points = from(["Hour", "RATE"], ["23", "0.2"], ["0", ""]);
    expect(points.map(({ variant, parameters }) => [variant, parameters.rate])).toEqual([
      ["23", 0.2],
      ["0", 0.1],
    ]);
  });

  it("refuses a column that is neither a parameter nor a key", () => {
    expect(() => from(["variant", "rte"], ["a", "0.2"])).toThrow('"rte" is not a parameter');
  });
});
