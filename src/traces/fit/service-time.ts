/**
 * Fits distributions to service times and patience that come from the columns of a trace. Where the rows determine the time of a
 * single customer, several families compete. Otherwise one family is given the mean and the variance.
 */
import { distribution } from "../../distributions/index.js";
import type { ServiceFit } from "../../fit-result.js";
import { ScenarioError } from "../../scenario/error.js";
import { allValues, isByClass, ofClass, RESERVED_IN_MAPS } from "../../scenario/model/classes.js";
import type {
  EventModel,
  NetworkModel,
  SlottedModel,
  Timing,
  TraceArrivals,
  VaryingDistribution,
} from "../../scenario/model/model.js";
import { stationModels } from "../../scenario/model/network.js";
import { TraceServiceTime } from "../../scenario/model/trace-service-time.js";
import { usesColumns } from "../../scenario/model/varying.js";
import type { Mapping } from "../../scenario/text/plain.js";
import { fitIntegerDistribution } from "./candidates.js";
import { roundParameter } from "./rounding.js";
import { fitFamilies } from "./service-families.js";

/** Up to this size each batch has its own law; above it, sizes within a ratio of `SIZE_STEP` share one. */
const SMALL_BATCH = 16;
const SIZE_STEP = 1.1;
/** The most rows that are sampled for one batch size, or where each row's service time is itself a distribution. */
const MOST_ROWS = 2e5;

/**
 * `server.time` for the fits, or undefined if it uses no column. `written` is that key of the scenario, and `key` its
 * name. Each comparison of families is added to `compared`.
 */
export function fitService(
  model: SlottedModel | EventModel,
  trace: TraceArrivals,
  written: Mapping,
  compared: ServiceFit[],
  key = "server.time",
): unknown {
  const { time, batch } = model.server;
  const scheduled = model.kind === "event" ? model.server.scheduled?.time : undefined;
  const times = (scheduled ?? [time]).flatMap((own) => allValues<Timing | undefined>(own));
  if (!times.some((own) => own && usesColumns(own))) return undefined;
  if (scheduled) {
    const cause = "it uses both columns and values of the schedule, so no single distribution can be fitted to it";
    throw new ScenarioError([{ key, cause, remedy: "Move the part that changes over time to server.speed." }]);
  }
  const names = model.classes?.names ?? [];
  // The columns may well depend on the class, so each class gets a law of its own where a map by class is allowed.
  const mayDiffer = trace.classes && !batch && !names.some((name) => RESERVED_IN_MAPS.includes(name));
  const fitted = (own: VaryingDistribution, place: string, rows?: readonly number[]): unknown => {
    const timing = new TraceServiceTime(own, trace, model.kind === "slotted");
    const families = timing.isFixed && !batch && fitFamilies(timesOf(timing, trace, rows), model.kind === "slotted");
    if (!families) return fitMoments(model, timing, trace, rows);
    compared.push({ key: place, ...families });
    return families.candidates.find(({ name }) => name === families.best)?.time;
  };
  if (!isByClass(time) && !mayDiffer) return fitted(time as VaryingDistribution, key);
  return Object.fromEntries(
    names.flatMap((name, index) => {
      const own = ofClass<Timing | undefined>(time, index);
      const given = written[Object.hasOwn(written, name) ? name : "default"];
      // A station's map leaves out the classes that cannot get there.
      if (isByClass(time) && given === undefined) return [];
      return [
        [
          name,
          own?.dist === "varying" && usesColumns(own)
            ? fitted(own, `${key}.${name}`, rowsOfClass(trace, index))
            : given,
        ],
      ];
    }),
  );
}

/** The `queue` for the fits, or undefined if its patience uses no column. `prefix` names the station, if there is one. */
export function fitQueue(
  model: EventModel,
  trace: TraceArrivals,
  written: Mapping,
  compared: ServiceFit[],
  prefix = "",
): Mapping | undefined {
  const time = model.queue.patienceByRow as EventModel["server"]["time"] | undefined;
  if (!time) return undefined;
  // The patience is fitted like the service time of a single customer.
  const served = { ...model, server: { ...model.server, time, batch: undefined, scheduled: undefined } };
  const patience = fitService(served, trace, written.patience as Mapping, compared, `${prefix}queue.patience`);
  return patience === undefined ? undefined : { ...written, patience };
}

/** As `fitService` and `fitQueue`, for the `stations` of a network. */
export function fitStations(
  model: NetworkModel,
  trace: TraceArrivals,
  written: Mapping,
  compared: ServiceFit[],
): Mapping | undefined {
  const fitted = stationModels(model).flatMap((own, index) => {
    const { name } = model.stations[index];
    const station = written[name] as { server: Mapping; queue: Mapping };
    const time = fitService(own, trace, station.server.time as Mapping, compared, `stations.${name}.server.time`);
    const queue = fitQueue(own, trace, station.queue, compared, `stations.${name}.`);
    const changed = { ...(time !== undefined && { server: { ...station.server, time } }), ...(queue && { queue }) };
    return Object.keys(changed).length > 0 ? [[name, { ...station, ...changed }]] : [];
  });
  return fitted.length > 0 ? { ...written, ...Object.fromEntries(fitted) } : undefined;
}

/** Undefined, for all rows, if the trace does not give the classes or has no row of this one. */
function rowsOfClass({ classes }: TraceArrivals, classIndex: number): number[] | undefined {
  const rows: number[] = [];
  classes?.forEach((own, row) => void (own === classIndex && rows.push(row)));
  return rows.length > 0 ? rows : undefined;
}

/** The service times of the `chosen` rows, or of all, in ascending order. */
function timesOf(timing: TraceServiceTime, { times }: TraceArrivals, chosen?: readonly number[]): Float64Array {
  return new Float64Array((chosen ?? times).length)
    .map((_, row) => {
      timing.add(chosen?.[row] ?? row);
      return timing.takeMean();
    })
    .sort();
}

function fitMoments(
  model: SlottedModel | EventModel,
  timing: TraceServiceTime,
  trace: TraceArrivals,
  chosen?: readonly number[],
): unknown {
  const inSlots = model.kind === "slotted";
  const rows = (chosen ?? trace.times).length;
  const { batch } = model.server;
  const lawAt = (size: number): unknown => {
    const looked = Math.min(rows, MOST_ROWS);
    const count = Math.max(1, Math.floor(looked / Math.max(1, size)));
    const { mean, variance } = momentsOf(timing, rows, size, count, chosen);
    if (variance <= (1e-6 * mean) ** 2) return inSlots ? Math.round(mean) : roundParameter(mean);
    if (inSlots) return fitIntegerDistribution(mean, variance, 1);
    return { dist: "gamma", mean: roundParameter(mean), cv: roundParameter(Math.sqrt(variance) / mean) };
  };
  if (!batch) return lawAt(1);
  const sizes = [batch.threshold === 0 || batch.startProbability !== 0 ? 0 : 1];
  for (let size = sizes[0]; size < batch.max; sizes.push(size)) {
    size = Math.min(batch.max, size < SMALL_BATCH ? size + 1 : Math.ceil(size * SIZE_STEP));
  }
  return { dist: "by-size", sizes, of: sizes.map(lawAt) };
}

/** The mean and variance of the service time of `count` batches of neighbouring rows, spaced evenly over the trace. */
function momentsOf(
  timing: TraceServiceTime,
  rows: number,
  size: number,
  count: number,
  chosen?: readonly number[],
): { mean: number; variance: number } {
  let [mean, squares] = [0, 0];
  for (let batch = 0; batch < count; batch++) {
    const first = Math.floor((batch * rows) / count);
    for (let row = first; row < first + size; row++) timing.add(chosen?.[row % rows] ?? row % rows);
    const law = timing.isFixed ? { mean: timing.takeMean(), variance: 0 } : distribution(timing.takeLaw());
    // Welford (1962).
    const deviation = law.mean - mean;
    mean += deviation / (batch + 1);
    squares += deviation * (law.mean - mean) + law.variance;
  }
  return { mean, variance: squares / count };
}
