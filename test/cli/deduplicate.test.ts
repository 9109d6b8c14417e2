import fc from "fast-check";
import { expect, it } from "vitest";
import { deduplicating } from "../../src/cli/deduplicate.js";
import type { Study } from "../../src/study/sweep/point.js";

/** Plain data stands in for both the model and its result. */
const echo: Study = async (value) => JSON.parse(JSON.stringify(value));
const through = (study: Study, value: unknown): Promise<object> => study(value as never, {} as never);

it("equal parts of neighbouring results are one object", async () => {
  const study = deduplicating(echo);
  const [first, second] = [await through(study, { a: [1], b: 1 }), await through(study, { a: [1], b: 2 })];
  expect(Object.values(second)[0]).toBe(Object.values(first)[0]);
});

it("deduplication changes no result", async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(0, 1, "1", null),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom("0", "a", "b", "constructor"), tie("value")),
    ),
  }));
  const property = fc.asyncProperty(fc.array(value, { minLength: 10 }), async (values) => {
    const study = deduplicating(echo);
    const results = await Promise.all(values.map((each) => through(study, each)));
    expect(JSON.stringify(results)).toBe(JSON.stringify(values));
  });
  await fc.assert(property, { seed: 1 });
});
