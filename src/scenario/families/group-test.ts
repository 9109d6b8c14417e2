/** Group testing: the number of tests that it takes to screen a batch, for the service time `group-test`. */
export const GROUP_TEST_POLICIES = ["individual", "incomplete", "group-individual", "group-subgroup"] as const;

export interface TestCount {
  readonly tests: number;
  readonly probability: number;
}

/** The law of the number of tests that screen `items`, each bad with probability `prevalence` (Dorfman, 1943). */
export function testCounts(
  policy: (typeof GROUP_TEST_POLICIES)[number],
  items: number,
  prevalence: number,
): TestCount[] {
  if (items <= 1 || policy === "incomplete") return [{ tests: 1, probability: 1 }];
  if (policy === "individual") return [{ tests: items, probability: 1 }];
  const clean = (size: number): number => Math.exp(size * Math.log1p(-prevalence));
  const bad = (size: number): number => -Math.expm1(size * Math.log1p(-prevalence));
  const allClean = { tests: 1, probability: clean(items) };
  if (policy === "group-individual") return [allClean, { tests: 1 + items, probability: bad(items) }];
  const [large, small] = [Math.ceil(items / 2), Math.floor(items / 2)];
  const retests = (half: number): number => (half >= 2 ? half : 0);
  return [
    allClean,
    { tests: 3 + retests(small), probability: clean(large) * bad(small) },
    { tests: 3 + retests(large), probability: bad(large) * clean(small) },
    { tests: 3 + retests(large) + retests(small), probability: bad(large) * bad(small) },
  ];
}
