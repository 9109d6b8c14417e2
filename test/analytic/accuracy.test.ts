import { expect, it } from "vitest";
import { finestAffordable, type RetryOptions, refinedValue } from "../../src/analytic/shared/accuracy.js";
import { Unsolved, WorkLimit } from "../../src/numerics/work-limit.js";

it.each<[string, number, number[], RetryOptions, number, number]>([
  ["keeps an accurate figure", 1, [1e-9, 1e-20], {}, 1e-9, 1],
  ["retries until the figure is accurate", 1e-20, [1e-19, 1e-25, 1e-40, 1e-80], {}, 1e-40, 3],
  ["stops when a retry does not halve the error", 1, [1e-3, 9e-4, 1e-20], {}, 1e-3, 2],
  ["keeps a large figure whose error comes from rounding", 1, [1e-7, 1e-20], { onlySmall: true }, 1e-7, 1],
])("%s", (_, value, errors, options, error, tries) => {
  const tried: number[] = [];
  const figureAt = (error: number) => {
    tried.push(error);
    return { value, error };
  };
  expect(refinedValue(errors, figureAt, options)).toEqual({ value, error });
  expect(tried).toHaveLength(tries);
});

it("takes the smallest tolerance whose budget suffices", () => {
  const within = (work: number) =>
    finestAffordable(
      [
        [1e-30, 10],
        [1e-20, 100],
      ],
      new WorkLimit(),
      (tolerance, budget) => {
        budget.spend(work, "the test");
        return tolerance;
      },
    );
  expect([within(5), within(50)]).toEqual([1e-30, 1e-20]);
  expect(() => within(500)).toThrow(Unsolved);
});
