/** Tests the mean of each control against 0. Otherwise a sampler with the wrong mean would be corrected in silence. */
import type { Model } from "../../scenario/model/model.js";
import { ANY_NUMBER, type Estimator, standardError } from "../../statistics/estimator.js";
import { type Pooled, poolRatio } from "../../statistics/pooling.js";
import type { ControlVariate } from "../../statistics/regression.js";
import type { Check } from "../checks/check.js";
import type { RunControls } from "./choice.js";

export interface ControlCheck extends Check {
  readonly estimator: Estimator;
}

const LAW = { value: 0, method: "the declared moments of the draws" };

/**
 * `customers` are those of one replication. In a network, the services of each station are also tested alone, since a
 * fault at one would be lost among all.
 */
export function controlChecks(model: Model, controls: RunControls, customers: number): ControlCheck[] {
  const check = (name: string, variate: ControlVariate, station?: number): ControlCheck => ({
    type: "derived",
    name: `control(${name})`,
    formula: 0,
    named: false,
    blames: "delay.mean",
    failure: "so the draws do not follow their distribution",
    law: LAW,
    station,
    estimator: meanOf(variate, customers),
  });
  const ofAll = controls
    .sources(undefined)
    .flatMap(({ source, plain, byLevel, squared }) => [
      check(source, plain),
      check(`${source}*level`, byLevel),
      ...(squared ? [check(`${source}^2`, squared)] : []),
    ]);
  const ofStations = (model.kind === "network" ? model.stations : []).flatMap(({ name }, station) =>
    (controls.hasOwn(station) ? controls.sources(station) : [])
      .filter(({ source }) => source === "service")
      .map(({ plain }) => check(`service[${name}]`, plain, station)),
  );
  return [...ofAll, ...ofStations].filter(({ estimator }) => Number.isFinite(estimator.value));
}

/**
 * Per customer, in standard deviations of what one adds. The interval is no narrower than that declared deviation makes it,
 * since a run that missed the rare large draws also varies too little.
 */
function meanOf({ values, spread }: ControlVariate, customers: number): Estimator {
  const unknown: Pooled = { value: NaN, leaveOneOut: [] };
  const denominator = spread * Math.sqrt(customers);
  const pooled = poolRatio(values.map((numerator) => ({ numerator, denominator }))) ?? unknown;
  const lacking = Math.max(0, 1 / Math.sqrt(values.length * customers) - standardError(pooled.leaveOneOut));
  return { ...pooled, margin: (t) => ({ below: t * lacking, above: t * lacking }), domain: ANY_NUMBER, sparse: false };
}
