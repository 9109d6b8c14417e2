/** A network that is one plain queue is solved as the event model, with the same methods and approximations. */
import type { Measure, Quantity, Scalar } from "../../scenario/measures/measure.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { stationModels, subjectOf } from "../../scenario/model/network.js";
import { isOneQueue } from "../../scenario/model/station-systems.js";
import { sumOfValues } from "../shared/values.js";
import type { Answer, Answers } from "../solver.js";
import { inEventModel } from "./replicas.js";

/** A closed customer waits at its source for a station that blocks, where the event model would refuse it. */
export function isEventModel(network: NetworkModel): boolean {
  return isOneQueue(network) && !(hasAny(network, "block") && hasAny(network, "finite"));
}

/** `solveRest` is given the network with the measures that the event model does not have. */
export function solveAsEventModel(
  network: NetworkModel,
  solve: (model: EventModel) => Answers,
  solveRest: (model: NetworkModel) => Answers,
): Answers {
  const [model] = stationModels(network);
  const hasOrbit = model.queue.retry !== undefined;
  /** The measures of the event model that add up to one of the network. */
  const namesOf = ({ name, station }: Quantity | Scalar, isMean: boolean): string[] => {
    if (["visits", "blocked", "timeouts"].includes(name)) return [];
    if (name === "failure") return ["loss", "abandonment"];
    if (station !== undefined || !hasOrbit) return [name];
    return name === "delay" ? ["totalDelay"] : name !== "system" ? [name] : isMean ? ["system", "orbit"] : [];
  };
  const partsOf = (measure: Measure): Measure[] =>
    measure.type === "derived"
      ? []
      : namesOf(subjectOf(measure) as Quantity | Scalar, measure.type === "mean").map((name) => ({
          ...measure,
          name: `${measure.name} ${name}`,
          ...(measure.type === "scalar"
            ? { scalar: inEventModel(model, { ...measure.scalar, name }) }
            : { quantity: inEventModel(model, { ...measure.quantity, name }) }),
        }));
  const lawOf = (quantity: Quantity): Quantity[] =>
    namesOf(quantity, false).map((name) => inEventModel(model, { ...quantity, name }));

  const found = solve({
    ...model,
    measures: network.measures.flatMap(partsOf),
    distributions: network.distributions.flatMap(lawOf),
  });
  const rest = solveRest({
    ...network,
    measures: network.measures.filter((measure) => partsOf(measure).length === 0),
    distributions: network.distributions.filter((quantity) => lawOf(quantity).length === 0),
  });
  const sums = network.measures
    .map((measure) => ({ name: measure.name, parts: partsOf(measure) }))
    .filter(({ parts }) => parts.length > 0);
  const joined = (ofQueue: Answers["measures"], ofRest?: Answers["measures"]): Answers["measures"] => {
    const measures = { ...ofRest };
    for (const { name, parts } of sums) measures[name] = sumOf(parts.map((part) => ofQueue[part.name]));
    return measures;
  };
  const laws = { ...rest.laws };
  for (const quantity of network.distributions)
    for (const { key } of lawOf(quantity)) laws[quantity.key] = found.laws[key];
  const intervals = found.intervals?.map((own, interval) => joined(own, rest.intervals?.[interval]));
  return { measures: joined(found.measures, rest.measures), laws, ...(intervals && { intervals }) };
}

function sumOf(parts: readonly Answer[]): Answer {
  const counted = parts.filter(({ exact }) => exact?.value !== 0 || exact.error > 0);
  if (counted.length <= 1) return counted[0] ?? parts[0];
  const [sum, { exact }] = [sumOfValues(counted.map((part) => part.exact)), counted[0]];
  return sum && exact
    ? { exact: { ...sum, method: exact.method }, approximations: [] }
    : { ...counted.find((part) => !part.exact), approximations: [] };
}
