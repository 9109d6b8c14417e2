/**
 * The delay along a line of single `fifo` servers. Where nobody can overtake a customer, even by its effect on others,
 * its stays are independent and exponential (Reich 1957; Walrand and Varaiya 1980).
 */
import { complex, div, expm1, log1p, scale } from "../../../numerics/complex.js";
import { inverseLaplace } from "../../../numerics/laplace.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { hasCustomers } from "../../../scenario/model/classes.js";
import type { NetworkModel, Steps } from "../../../scenario/model/model.js";
import { stagesLaw } from "../../event/markov/stages.js";
import { tailLaw } from "../../shared/laws.js";
import { EXACT_ONE, rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { type Choice, Routing } from "../traffic/routing.js";
import { CountSums } from "./factors.js";
import { withMoments } from "./independent-counts.js";

/** If the longest mean stay is more than this many times the shortest, inversion is cheaper than uniformisation. */
const STIFF = 2000;
/** The aliasing error of the inversion. */
const ALIASING = 1e-12;

export interface Stop {
  readonly station: number;
  readonly class: number;
}

/** The stops of each class of arrival, if no route is left to chance and there is only one way between two stations. */
export function linesOf(model: NetworkModel): (readonly Stop[])[] | undefined {
  const routing = new Routing(model);
  const lines = model.paths.map((path, index) =>
    hasCustomers(model, index) ? stopsOf(model, routing, path, index) : [],
  );
  const links = new Set<number>();
  const parents = model.stations.map((_, station) => station);
  const rootOf = (station: number): number => {
    let root = station;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  };
  for (const line of lines) {
    if (!line) return undefined;
    for (let i = 1; i < line.length; i++) {
      const [from, to] = [line[i - 1].station, line[i].station];
      if (links.has(from * parents.length + to)) continue;
      if (rootOf(from) === rootOf(to)) return undefined;
      links.add(from * parents.length + to);
      parents[rootOf(to)] = rootOf(from);
    }
  }
  return lines as Stop[][];
}

function stopsOf(model: NetworkModel, routing: Routing, path: Steps, first: number): Stop[] | undefined {
  const stops: Stop[] = [];
  let classIndex = first;
  for (const step of path) {
    if (step.type !== "route") return undefined;
    let choice: Choice = { nodes: new Map(), done: new Map() };
    routing.choose(step.route, classIndex, 1, choice);
    for (;;) {
      if (choice.nodes.size + choice.done.size > 1 || stops.length > model.stations.length) return undefined;
      const [node] = choice.nodes.keys();
      if (node === undefined) break;
      stops.push({ station: routing.stationOf(node), class: routing.classOf(node) });
      choice = routing.after(node);
    }
    [classIndex] = choice.done.keys();
  }
  return stops;
}

/** The law of the sum of independent exponential times with these means, which may be equal or far apart. */
export function sumOfExponentials(means: readonly number[], limit: WorkLimit): Law {
  const moments = {
    mean: () => rounded(total(means), 1e-10),
    variance: () => rounded(total(means.map((mean) => mean ** 2)), 1e-10),
  };
  const shortest = means.reduce((a, b) => Math.min(a, b));
  if (means.some((mean) => mean > STIFF * shortest)) return tailLaw({ ...moments, tail: invertedTail(means, limit) });
  return withMoments(moments, (floor) => {
    // Each time is a geometric number of stages at the highest rate.
    const sums = new CountSums(limit, floor);
    const stages = means.map((mean) => ({
      first: 1,
      masses: Float64Array.of(shortest / mean),
      ratio: (mean - shortest) / mean,
    }));
    const weights = sums.listed(sums.add(stages.sort((a, b) => a.ratio - b.ratio)));
    return stagesLaw({ weights, rate: 1 / shortest, growth: 0, cutOff: 3 * means.length * floor }, limit);
  });
}

function invertedTail(means: readonly number[], limit: WorkLimit): (time: number) => Value {
  const inverse = inverseLaplace(
    (s) => {
      const logs = means.map((mean) => log1p(scale(s, mean)));
      const logTransform = complex(-total(logs.map(({ re }) => re)), -total(logs.map(({ im }) => im)));
      return div(scale(expm1(logTransform), -1), s);
    },
    limit,
    { cost: 100 * means.length },
  );
  return (time) => {
    if (time === 0) return EXACT_ONE;
    const { value, error } = inverse(time);
    return { value: Math.max(0, value), error: error + ALIASING };
  };
}
