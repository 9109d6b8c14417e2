import { describe, expect, test } from "vitest";
import { decodeText } from "../../src/scenario/text/encoding.js";
import { problemsOf, readScenario } from "./support.js";

const CLEAN = `title: Café – one
arrivals:
  count: { dist: poisson, mean: 0.007 }
  classes: { high: 0.5, low: 0.5 }
server:
  time: "max(20, 2 * n)"
  batch:
    max: 4
measures: ["P(wait>40)", "delay[high].p99", "utilisation"]
`;

function meaning(text: string): unknown {
  return { ...readScenario(text), scenario: undefined };
}

describe("what people type", () => {
  test.each([
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["tabs", CLEAN.replaceAll("  ", "\t")],
    ["no-break spaces", CLEAN.replaceAll(" ", "\u00a0")],
    ["curly quotes", CLEAN.replace(/"(.*?)"/g, "“$1”")],
    ["no quotes", CLEAN.replaceAll('"', "")],
    ["a comma inside braces", CLEAN.replace(/server:.*max: 4/s, "server: { time: max(20, 2 * n), batch: { max: 4 } }")],
    ["an exponent", CLEAN.replace("0.007", "7e-3")],
    ["a quoted number", CLEAN.replace("0.007", '"0.007"')],
    ["capitals", CLEAN.replace("poisson", "Poisson")],
    ["American spelling", CLEAN.replace("utilisation", "Utilization")],
    ["spaces in a measure", CLEAN.replace("wait>40", " wait > 40 ")],
    ["Markdown fences", `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
    ["JSON with a comment", `// mine\n${JSON.stringify(readScenario(CLEAN).scenario)}`],
    ["document marks", `---\n${CLEAN}---\n`],
    ["a merge key", CLEAN.replace("{ dist: poisson,", "{ <<: { dist: poisson, mean: 9 },")],
    ["JSON with tabs", JSON.stringify(readScenario(CLEAN).scenario, null, "\t")],
  ])("%s", (_, text) => expect(meaning(text)).toEqual(meaning(CLEAN)));

  test("each relation is a measure of its own", () => {
    const { measures } = readScenario(
      CLEAN.replace(/measures.*/, "measures: [P(wait > 40), P(wait>=40), P(wait<=40)]"),
    );
    expect(measures.slice(-3)).toMatchObject(
      [">", ">=", "<="].map((relation) => ({ name: `P(wait${relation}40)`, relation, threshold: 40 })),
    );
  });

  test("a title keeps its own quotes, commas and brackets", () => {
    for (const title of ["The “best” of max(a, b) and x[1]", '"a, “b”, c"']) {
      expect(readScenario(CLEAN.replace("Café – one", title)).scenario.title).toBe(title.replaceAll('"', ""));
    }
  });

  test("every encoding gives the same text", () => {
    const little = (text: string): Buffer => Buffer.from(text, "utf16le");
    const windows = Buffer.from(CLEAN.replace("–", "\x96"), "latin1");
    const marked = `\ufeff${CLEAN}`;
    const files = [
      Buffer.from(marked),
      little(marked),
      little(CLEAN),
      little(marked).swap16(),
      little(CLEAN).swap16(),
      windows,
    ];
    for (const bytes of files) expect(decodeText(bytes)).toBe(CLEAN);
  });

  test.each([
    [CLEAN.replace("0.007", "0,007"), /:3: .*\n.*with a point/],
    [CLEAN.replace("max: 4", "max: 4\n    max: 5"), /:9: server.batch.max: duplicate key.*line 8/],
    [CLEAN.replace("low: 0.5", "low: 0.4999"), /:4: arrivals.classes: .*sum to 0.9999/],
    [CLEAN.replace("    max", "\tmax"), /:8: .*\n.*not tabs/],
    [CLEAN.replace("dist: poisson", "dist:poisson"), /space after the colon/],
    [CLEAN.replace(/\{ dist.*\}/, "Poisson(0.7)"), /\{ dist: poisson, mean: ... \}/],
    [CLEAN.replace("0.007", ".nan"), /mean: must be a finite number/],
    [CLEAN.replace("0.007", "1e300"), /mean: must be at most/],
    [`${CLEAN}---\n${CLEAN}`, /second document/],
    ["# nothing\n", /is empty/],
  ])("refuses mistake %# with its cause", (text, message) => expect(() => readScenario(text)).toThrow(message));

  test("a decimal comma inside braces is one mistake, reported at its key", () => {
    expect(problemsOf(() => readScenario(CLEAN.replace("0.007", "0,7")))).toMatchObject([
      { line: 3, key: "arrivals.count.mean", remedy: expect.stringContaining("with a point") },
    ]);
  });

  test("a parameter named after both a variable and a measure is one mistake", () => {
    expect(problemsOf(() => readScenario(`${CLEAN}parameters: { system: 1 }`))).toHaveLength(1);
  });

  test("mistakes are reported together, each with its place", () => {
    const text = CLEAN.replace("poisson", "poison")
      .replace("max: 4", "max: 4\n    treshold: 2")
      .replace("wait>", "wiat>");
    expect(problemsOf(() => readScenario(text, { file: "a.yaml" }))).toMatchObject([
      { file: "a.yaml", line: 3, key: "arrivals.count.dist", remedy: "Did you mean poisson?" },
      { line: 9, key: "server.batch.treshold", remedy: "Did you mean threshold?" },
      { line: 10, key: "measures.0", remedy: "Did you mean wait?" },
    ]);
  });
});

describe("limits", () => {
  const level = (n: number): string => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]\n`;
  test.each([
    ["an alias bomb", `a0: &a0 x\n${Array.from({ length: 30 }, (_, n) => level(n)).join("")}`, /larger than 8 MB/],
    ["an alias inside itself", "a: &a [*a]", /contains the alias/],
    ["a large file", `#${"x".repeat(9e6)}`, /larger than 8 MB/],
    ["deep brackets", "[".repeat(1e5), /nested more than 64/],
    ["deep lists", `${"- ".repeat(1e5)}x`, /nested more than 64/],
    ["__proto__", `${CLEAN}parameters: { __proto__: 1 }`, /__proto__ cannot be/],
    ["constructor", `${CLEAN}derived: { constructor: 1 }`, /reserved/],
    ["a vast batch", CLEAN.replace("max: 4", "max: 1e9"), /at most 1e6/],
  ])("%s", (_, text, message) => expect(() => readScenario(text)).toThrow(message));
});
