/** Runs the kernel and the reference on the same draws, and says where they differ. */

import { Fault } from "../../../../src/scenario/error.js";
import { checkScenario } from "../../../../src/scenario/index.js";
import { type CatalogueEntry, catalogueOf } from "../../../../src/scenario/measures/catalogue.js";
import { checkPlace } from "../../../../src/scenario/measures/network.js";
import type { EventModel, NetworkModel } from "../../../../src/scenario/model/model.js";
import { NamedCache } from "../../../../src/simulation/collections/cache.js";
import type { Tallies } from "../../../../src/simulation/tallies.js";
import { kernelPath } from "./kernel.js";
import { type Sample, samplesOf } from "./measures.js";
import { ReferencePath } from "./path.js";
import { sum } from "./time.js";

/** No event of a scenario with round times falls on these. */
export const WINDOW = { from: 3.137, to: 30.137 };
export const END = 60.137;

export const isClose = (first: number, second: number): boolean =>
  Math.abs(first - second) <= 1e-7 * (1 + Math.abs(first));

/** The model with every measure that the reference knows, for each class and for all, or with only some of them. */
export function withMeasures<Model extends EventModel | NetworkModel>(
  scenario: object,
  isWanted: (index: number) => boolean,
): Model {
  const model = checkScenario(scenario) as Model;
  const path = new ReferencePath(model, 0);
  const stations = model.kind === "network" ? model.stations : [];
  const measures = [undefined, ...stations.keys()].flatMap((station) => {
    const known = samplesOf(path, WINDOW, { station });
    return catalogueOf(model)
      .filter((entry) => entry.name in known && (model.kind === "event" || hasPlace(model, entry, station)))
      .flatMap(({ name, type, selectors }) => {
        const classes = selectors.includes("class") ? (model.classes?.names ?? []) : [];
        const ending = type === "quantity" ? ".mean" : name === "answeredWithin" ? "(1)" : "";
        const lists = [undefined, ...classes].map((own) => [stations[station]?.name, own].filter(Boolean));
        return lists.map((list) => (list.length > 0 ? `${name}[${list}]` : name) + ending);
      });
  });
  return checkScenario({ ...scenario, measures: measures.filter((_, index) => isWanted(index)) }) as Model;
}

function hasPlace(model: NetworkModel, entry: CatalogueEntry, station?: number): boolean {
  try {
    checkPlace({ name: entry.name, selectors: [] }, entry, model, { station });
    return true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

export function differenceOf(model: EventModel, seed: number): string | undefined {
  const path = new ReferencePath(model, seed).advance(WINDOW.from).advance(WINDOW.to).advance(END);
  const kernel = kernelPath(model, seed, WINDOW, END);
  return ofCustomers(path, kernel.fates) ?? ofTallies(path, kernel);
}

/** The earliest difference, since the later ones follow from it. */
function ofCustomers({ customers }: ReferencePath, fates: ReturnType<typeof kernelPath>["fates"]): string | undefined {
  const differences = Array.from({ length: Math.max(customers.length, fates.length) }, (_, number) => {
    const { fate, left, started, admitted, classIndex, preemptions } = customers[number] ?? {};
    const stay = admitted ? left - admitted.time : 0;
    const expected = fate && { fate, at: left, start: started, stay, classIndex, preemptions };
    const actual = fates[number];
    const same = ([key, value]): boolean => actual[key] === value || isClose(value, actual[key]);
    if (expected && actual ? Object.entries(expected).every(same) : expected === actual) return [];
    const text = `customer ${number}: ${JSON.stringify(actual)} in the kernel, ${JSON.stringify(expected)} in the reference`;
    return { time: Math.min(left ?? Infinity, actual?.at ?? Infinity), text };
  });
  return differences.flat().sort((a, b) => a.time - b.time)[0]?.text;
}

export function ofTallies(
  path: ReferencePath,
  { quantities, scalars }: Pick<Tallies, "quantities" | "scalars">,
  window = WINDOW,
): string | undefined {
  const known = new NamedCache();
  for (const measure of path.model.measures) {
    const measured = "quantity" in measure ? measure.quantity : "scalar" in measure ? measure.scalar : undefined;
    const samples = known.once(`${measured.station} ${measured.class} ${measured.within}`, () =>
      samplesOf(path, window, measured),
    );
    const sample = samples[measured.name]?.();
    if (!sample) continue;
    const { key, name } = measured;
    const tally = quantities[key] ?? scalars[key];
    if (!tally) return `${key} is not tallied`;
    const { mean, variance } = momentsOf(sample);
    const pairs =
      "mean" in tally
        ? // The kernel has the variance of `work` only on average, since it samples the workload between events.
          [[tally.mean, mean], ...(name === "work" ? [] : [[tally.squares / tally.weight || 0, variance]])]
        : [[tally.numerator / tally.denominator || 0, mean]];
    if (!pairs.every(([actual, expected]) => isClose(expected, actual)))
      return `${key}: kernel and reference give ${pairs.join("; ")}`;
  }
  return undefined;
}

/** Both are 0 for an empty sample. */
function momentsOf(sample: Sample): { mean: number; variance: number } {
  const average = (of: (value: number) => number): number =>
    sum(sample.map(([value, weight]) => of(value) * weight)) / sum(sample.map(([, weight]) => weight)) || 0;
  const mean = average((value) => value);
  return { mean, variance: average((value) => (value - mean) ** 2) };
}
