/** The session types, as distributions. */
import { type Distribution, type DistributionSpec, distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import type { SessionType } from "../../../scenario/model/model.js";

export interface TrafficSource {
  /** Its place among the model's types. */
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

/** Packets per slot. */
export function packetRate(sources: readonly TrafficSource[]): number {
  return total(sources.map(({ starts, length, bandwidth }) => starts.mean * length.mean * bandwidth.mean));
}

export interface SessionWorkload {
  readonly sources: readonly TrafficSource[];
  /** The slots up that a packet takes. */
  readonly time: Distribution;
}

/** The slots up that the packets of one slot need. */
export function workRate({ sources, time }: SessionWorkload): number {
  return packetRate(sources) * time.mean;
}

/** How many more sessions of its type start together with a given session than in an arbitrary slot. */
export function clustering({ spec, starts }: TrafficSource): number {
  return spec.starts.dist === "poisson" && !spec.starts.shift ? 0 : starts.variance / starts.mean - 1;
}

/** The sessions that a `sessionDelay` speaks of. */
export interface SessionSelection {
  /** For each source, its share among them. */
  readonly shares: readonly number[];
  /** Their length, if it is given. */
  readonly length?: number;
}

export function selectionOf(
  sources: readonly TrafficSource[],
  { sessionType, sessionLength }: Quantity,
): SessionSelection {
  const rates = sources.map(({ index, starts, length }) =>
    (sessionType ?? index) === index ? starts.mean * (sessionLength === undefined ? 1 : length.mass(sessionLength)) : 0,
  );
  const rate = total(rates);
  if (rate === 0) throw new Unsolved("such sessions never start, or too rarely to compute with");
  return { shares: rates.map((own) => own / rate), length: sessionLength };
}

export function fewestPackets(sources: readonly TrafficSource[], { shares, length: given }: SessionSelection): number {
  return Math.min(
    ...sources.map(({ length, bandwidth }, i) => (shares[i] > 0 ? (given ?? length.min) * bandwidth.min : Infinity)),
  );
}

/** log E[exp(tilt X)] for a tilt of 0 or more; Infinity where that diverges. */
export function cumulant(law: Distribution, tilt: number): number {
  const value = tilt < law.decay ? Math.log(law.transform({ re: -tilt, im: 0 }).re) : Infinity;
  return Number.isNaN(value) ? Infinity : value;
}

/** The cumulant of all the work of the sessions that start in one slot. */
export function workCumulant({ sources, time }: SessionWorkload, perSlot: number): number {
  const tilt = cumulant(time, perSlot);
  return total(
    sources.map(({ starts, length, bandwidth }) => cumulant(starts, cumulant(length, cumulant(bandwidth, tilt)))),
  );
}

export function isGeometricFromOne(spec: DistributionSpec): boolean {
  return spec.dist === "geometric" && spec.shift === 1;
}
