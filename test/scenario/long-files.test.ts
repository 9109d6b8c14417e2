import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseText } from "../../src/scenario/index.js";
import { keysOf } from "../../src/scenario/text/plain.js";
import { problemsOf } from "./support.js";

describe("long lists of numbers", () => {
  test("keep their values, their text and the lines after them", () => {
    const numbers = Array.from({ length: 100 }, (_, index) => index / 8);
    const text = `title: see [${numbers}]\na:\n  b: [${numbers.join(",\n    ")}]\nc: 1\n`;
    const { input, locate } = parseText(text);
    expect(input).toEqual({ title: `see [${numbers}]`, a: { b: numbers }, c: 1 });
    expect(locate(["c"]).line).toBe(103);
    expect(parseText(JSON.stringify(input, null, 2)).input).toEqual(input);
  });

  const rows = 200_000;
  test.each([
    ["with a comma at the end", `a: [${"1, 1, 1,".repeat(rows)}]\n`, 3 * rows],
    ["with a line for each", `a:\n${"  - 0.5\n".repeat(rows)}`, rows],
    ["in short rows", `a: [\n${"  [0, 1],\n".repeat(rows)}]\n`, rows],
    ["in rows of dashes", `a:\n${"- - 0\n  - 1\n".repeat(rows / 2)}`, rows / 2],
  ])("are read past the limit on tokens: %s", (_, text, length) => {
    const { input, locate } = parseText(`${text}b: 1`);
    expect(input.a).toHaveLength(length);
    expect(locate(["b"]).line).toBe(text.split("\n").length);
  });

  test("are read as the library reads them, whatever stands among them", () => {
    const plain = ["- 0.125", "- -2e-3", "- - 1\n  - 2", "- [1, [2]]", "-   - - 1\n      - 2\n    - 3"];
    const odd = ["- 1/3", "# note", "- - 1\n  - x\n  - 2", "- - 1\n\n  - 2", "- 1\n  - 2", "- [.5]", "- 007", "- b: 1"];
    const run = (items: string[], count: fc.Arbitrary<number>): fc.Arbitrary<string> =>
      fc.tuple(fc.constantFrom(...items), count).map(([item, times]) => `${item}\n`.repeat(times));
    const runs = fc.array(fc.oneof(run(plain, fc.constantFrom(1, 1300)), run(odd, fc.constant(1))), { maxLength: 4 });
    const property = fc.property(runs, fc.constantFrom("", "  "), (parts, indent) => {
      const text = `a:\n${parts.join("").replace(/^(?=.)/gm, indent)}`;
      const { input, locate } = parseText(`${text}z: 1`);
      expect(input).toEqual(parse(`${text}z: 1`));
      expect(locate(["z"]).line).toBe(text.split("\n").length);
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 400) / 20 });
  });
});

describe("long JSON", () => {
  const variants = Array.from({ length: 60_000 }, (_, index) => ({ variant: `"${index}": [`, rate: 1 }));
  const text = `{ "variants": ${JSON.stringify(variants)},\n"server": {\n"time": 1 } }`;

  test("is read past the limit on tokens, with the lines of its keys", () => {
    const { input, locate } = parseText(text);
    expect(input.variants).toHaveLength(variants.length);
    expect([locate(["server", "time"]).line, locate(["server", "count"]).line]).toEqual([3, 2]);
  });

  test("keeps the order of keys that look like integers", () => {
    const { input } = parseText(text.replace('"time": 1', '"time": { "2": 1, "b": 1, "1": 1 }'));
    expect(keysOf(input.server.time)).toEqual(["2", "b", "1"]);
  });

  test.each([
    ['"time": 1,\n"t\\u0069me": 2', { line: 4, key: "server.time", cause: expect.stringMatching(/duplicate.* 3$/) }],
    ['"__proto__": 1', { cause: expect.stringContaining("__proto__") }],
    [`"time": ${"[".repeat(300)}${"]".repeat(300)}`, { cause: expect.stringContaining("nested more than 64") }],
  ])("is held to the rules of a short file: %#", (keys, problem) => {
    expect(problemsOf(() => parseText(text.replace('"time": 1', keys)))).toMatchObject([problem]);
  });
});

test("YAML with too many words is refused, with the alternatives", () => {
  expect(() => parseText(`a:\n${"- b: c\n".repeat(200_000)}`)).toThrow(/a million words.*\n.*JSON.*CSV/);
});
