import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type DurationFormat, durationIn } from "../../src/scenario/text/duration.js";

const read = (cell: string, format?: DurationFormat): number | undefined =>
  durationIn(cell, { format, key: "durationFormat" });

describe("a duration", () => {
  it("has one length in all its spellings", () => {
    const parts = fc.tuple(fc.nat(400), fc.nat(23), fc.nat(59), fc.nat(59), fc.nat(999));
    const property = fc.property(parts, ([d, h, m, s, ms]) => {
      const [mm, ss, fff] = [String(m).padStart(2, "0"), String(s).padStart(2, "0"), String(ms).padStart(3, "0")];
      const total = (((24 * d + h) * 60 + m) * 60 + s) * 1000 + ms;
      const spellings = [
        `${24 * d + h}:${mm}:${ss}.${fff}`,
        `${(24 * d + h) * 60 + m}:${ss},${fff}`,
        `${d}.${h}:${mm}:${ss}.${fff}0000`,
        `${d}-${h}:${mm}:${ss}.${fff}`,
        `${d} days, ${h}:${mm}:${ss}.${fff}`,
        `${d}d ${h}h ${m}m ${s}s ${ms}ms`,
        `${24 * d + h}h${m}m${s}.${fff}s`,
        `${d} Days, ${h} hours, ${m} mins ${s}.${fff} sec.`,
        `P${d}DT${h}H${m}M${s},${fff}S`,
        `${total} ms`,
      ];
      for (const cell of spellings) expect((read(cell) as number) / 1e6, cell).toBeCloseTo(total, 4);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  it("is a whole number of nanoseconds where it was written as one", () => {
    expect(["1.1ms", "8.21s", "PT0.07S", "1.5e3us", "-00:00:05"].map((cell) => read(cell))).toEqual([
      1.1e6, 8.21e9, 7e7, 1.5e6, -5e9,
    ]);
  });

  it("needs a format if it has two parts", () => {
    expect(() => read("03:20")).toThrow("can mean hours:minutes or minutes:seconds");
    expect([read("03:20", "mm:ss"), read("03:20", "hh:mm"), read("1:03:20", "mm:ss")]).toEqual([200e9, 12e12, 38e11]);
  });

  it("is nothing else", () => {
    const others = ["", "12", "5M", "3 apples", "1h30", "5s 1h", "P", "PT", "P1M", "1:75:00", "1,5s", "2 * 3s", "5/s"];
    expect(others.filter((cell) => read(cell) !== undefined)).toEqual([]);
  });
});
