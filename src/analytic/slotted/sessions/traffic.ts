/** The session types of a model, as distributions. */
import { type Distribution, type DistributionSpec, distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import type { SessionType } from "../../../scenario/model/model.js";

export interface TrafficSource {
  /** Its index among the model's session types. */
  readonly index: number;
  readonly spec: SessionType;
  readonly starts: Distribution;
  readonly length: Distribution;
  readonly bandwidth: Distribution;
}

/** The types that ever start a session. */
export function trafficSources(types: readonly SessionType[]): TrafficSource[] {
  return types
    .map((spec, index) => ({
      index,
      spec,
      starts: distribution(spec.starts),
      length: distribution(spec.length),
      bandwidth: distribution(spec.bandwidth),
    }))
    .filter(({ starts }) => starts.mean > 0);
}

/** The starts' index of dispersion less 1. It is 0 for Poisson starts, and positive if sessions start in clusters. */
export function clustering({ spec, starts }: TrafficSource): number {
  return spec.starts.dist === "poisson" && !spec.starts.shift ? 0 : starts.variance / starts.mean - 1;
}

/** The sessions that the selectors of a `sessionDelay` pick out. */
export interface SessionSelection {
  /** For each source, its share of these sessions. */
  readonly shares: readonly number[];
  /** Their length, if it is given. */
  readonly length?: number;
  readonly fewestPackets: number;
}

export function selectionOf(sources: readonly TrafficSource[], quantity: Quantity): SessionSelection {
  const { sessionType, sessionLength: given } = quantity;
  const rates = sources.map(({ index, starts, length }) =>
    (sessionType ?? index) === index ? starts.mean * (given === undefined ? 1 : length.mass(given)) : 0,
  );
  const rate = total(rates);
  if (rate === 0) throw new Unsolved("sessions of this type and length never start, or too rarely to compute with");
  const selected = sources.filter((_, i) => rates[i] > 0);
  const fewestPackets = Math.min(...selected.map(({ length, bandwidth }) => (given ?? length.min) * bandwidth.min));
  return { shares: rates.map((own) => own / rate), length: given, fewestPackets };
}

/** The cumulant generating function, log E[exp(tilt X)], for a tilt of 0 or more; Infinity where that diverges. */
export function cumulant(law: Distribution, tilt: number): number {
  const value = tilt < law.decay ? Math.log(law.transform({ re: -tilt, im: 0 }).re) : Infinity;
  return Number.isNaN(value) ? Infinity : value;
}

export function isGeometricFromOne(spec: DistributionSpec): boolean {
  return spec.dist === "geometric" && spec.shift === 1;
}
