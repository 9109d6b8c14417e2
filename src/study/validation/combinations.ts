/** The section of the validation report that counts how many combinations of features are solved exactly. */
import { checkScenario } from "../../scenario/index.js";
import type { ReportSection } from "../../validation-result.js";
import { dispatch, forEachLimited } from "../dispatch.js";
import type { StudyOptions } from "../options.js";
import type { ReferenceCase } from "./cases.js";
import { drawScenario } from "./sample.js";

const SAMPLE_SIZE = 100;

/**
 * The share of a fixed sample of scenarios that gets an exact distribution of `delay`.
 * It is reported only if the cases include those of several servers with finite capacity.
 */
export async function combinationsSection(
  cases: readonly ReferenceCase[],
  options: StudyOptions,
): Promise<ReportSection | undefined> {
  if (!cases.some(({ id }) => id.startsWith("multiserver-capacity"))) return undefined;
  const sample = Array.from({ length: SAMPLE_SIZE }, (_, seed) => ({ ...drawScenario(seed, false), solved: false }));
  await forEachLimited(sample, options.runner.concurrency, async (drawn) => {
    const model = checkScenario({ ...drawn.scenario, distributions: ["delay"] });
    const { laws, measures } = await dispatch({ type: "solve", model }, options);
    drawn.solved = laws.delay.table !== undefined && measures["delay.p99"].exact !== undefined;
  });
  const rowOf = (name: string, part: typeof sample): string[] => {
    const solved = part.filter((drawn) => drawn.solved).length;
    return [name, String(part.length), String(solved), `${Math.floor((100 * solved) / part.length)}%`];
  };
  const features = [...new Set(sample.flatMap((drawn) => drawn.features))].sort();
  return {
    title: "Exact answers for combinations",
    text:
      `The first ${SAMPLE_SIZE} of a fixed random sequence of small FIFO scenarios with single-customer servers. ` +
      "Each draws its arrival process, service time, 1 to 3 servers, server availability, capacity, " +
      "activation rule and load independently.",
    columns: ["scenarios with", "drawn", "with an exact delay distribution", "share"],
    rows: [
      rowOf("anything", sample),
      ...features.map((name) =>
        rowOf(
          name,
          sample.filter((drawn) => drawn.features.includes(name)),
        ),
      ),
    ],
  };
}
