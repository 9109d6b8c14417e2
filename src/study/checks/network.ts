/** The checks of a network against itself: Little's law and flow balance, each where it holds. */
import { Failures } from "../../analytic/network/stability/failures.js";
import type { Formula } from "../../scenario/expression/formula.js";
import type { Measure } from "../../scenario/measures/measure.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import { hasAny } from "../../scenario/model/features.js";
import type { NetworkModel } from "../../scenario/model/model.js";
import type { Tallies } from "../../simulation/tallies.js";
import { type Check, littlesRatio } from "./check.js";

const LITTLE = { value: 1, method: "Little's law" };
const BALANCE = "flow balance";

export function networkChecks(model: NetworkModel): Check[] {
  const failures = new Failures(
    model,
    model.stations.flatMap(({ queue }, index) => (queue.scheduled?.join ? index : [])),
  );
  const succeeds = !model.paths.some((path) => failures.mayFail(path));
  const ofStations = model.stations.flatMap(({ name, queue, server, calls }, station): Check[] => {
    // Whoever leaves early counts in `system`, but in neither `throughput` nor `delay`.
    if (queue.patience || server.collisions || failures.cancelling.has(station) || failures.mayFail(calls)) return [];
    const little = { ...littlesRatio(`[${name}]`), law: LITTLE, station };
    if (failures.losing.has(station)) return [little];
    const inflow = inflowName(name);
    return [little, { ...balance(`throughput[${name}]`, inflow, { variable: inflow }, 1), station }];
  });
  const succeeding: Formula = { operator: "-", operands: [1, { variable: "failure" }] };
  return [
    { ...littlesRatio(), ...(succeeds && { law: LITTLE }) },
    ...(hasAny(model, "finite", "rateBySystem", "gapByCustomer")
      ? []
      : [balance("throughput", "(1-failure)", succeeding, arrivalRate(model))]),
    ...ofStations,
  ];
}

/** The attempts to enter each station per unit of time. They have the heavy tails of its throughput. */
export function inflows({ stations }: NetworkModel): Measure[] {
  return stations.map(({ name }, station) => {
    const key = inflowName(name);
    return { type: "scalar", name: key, named: false, scalar: { key, name: "throughput", station, fraction: false } };
  });
}

/** Adds the tallies of `inflows`, from the flows that the routes counted in a replication of this `length`. */
export function withInflows({ stations }: NetworkModel, tallies: Tallies, length: number): Tallies {
  const rates = stations.map(() => 0);
  for (const { to, rate } of tallies.flows ?? []) rates[to] += rate;
  const added = stations.map(({ name }, index) => [
    inflowName(name),
    { type: "ratio", numerator: rates[index] * length, denominator: length },
  ]);
  return { ...tallies, scalars: { ...tallies.scalars, ...Object.fromEntries(added) } };
}

function inflowName(station: string): string {
  return `inflow[${station}]`;
}

function balance(throughput: string, written: string, divisor: Formula, value: number): Check {
  return {
    type: "derived",
    name: `${throughput}/${written}`,
    formula: { operator: "/", operands: [{ variable: throughput }, divisor] },
    named: false,
    blames: throughput,
    law: { value, method: BALANCE },
  };
}
