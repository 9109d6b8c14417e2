/** Holds the event kernel to the reference, draw for draw. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { classScenarios } from "../../../generators/classes.js";
import { eventScenarios } from "../../../generators/event.js";
import { tiedScenarios } from "../../../generators/ties.js";
import { differenceOf, withMeasures } from "./difference.js";

it.each([
  ["one kind of customer", eventScenarios(), 30],
  ["classes that differ", classScenarios(), 60],
  ["many simultaneous events", tiedScenarios(), 150],
])("gives every customer the reference's fate, and every measure its value: %s", (_name, scenarios, numRuns) => {
  // The kernel leaves out what no measure needs, so some paths have only a few measures.
  const property = fc.property(scenarios, fc.nat(), fc.constantFrom(1, 1, 11), (scenario, seed, every) => {
    const model = withMeasures(scenario, (index) => (index + seed) % every === 0);
    expect(differenceOf(model, seed) ?? differenceOf(model, seed + 1)).toBeUndefined();
  });
  fc.assert(property, { seed: 1, numRuns, unbiased: true });
});
