/** The distributions of a model whose rare, large draws a run may miss, and how often each is drawn from. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { lazy } from "../../numerics/lazy.js";
import { addUp } from "../../scenario/add-up.js";
import { arrivalRate, classRates } from "../../scenario/model/arrival-rate.js";
import { classCount, hasCustomers, isByClass, ofClass, streamOf, streamsOf } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, Model, SlottedArrivals, SlottedModel } from "../../scenario/model/model.js";
import { typical, workOf } from "../../scenario/model/random-times.js";
import { largestBatch } from "../../scenario/model/servers.js";
import { TailGrid } from "../../statistics/unseen-moments.js";

/** The size of a run, without its warm-up: the customers who arrived, those served, and the time. */
export interface Volume {
  readonly arrived: number;
  readonly served: number;
  readonly time: number;
  /** For a station of a network: the visits served, and the mean and the variance of the number present. */
  at(station: number): { readonly served: number; readonly mean: number; readonly variance: number };
}

/**
 * A large `service` or `repair` holds one server, and so does a service that a `restart` makes begin again and again. A
 * `switch` (a set-up or shutdown) holds them all, and a `burst` makes many customers wait at once. A `gap` keeps
 * customers away, a `retrial` keeps one in the orbit, and an `uptime` keeps failures away. `reciprocal` is 1 / work.
 */
export type Role = "service" | "restart" | "repair" | "switch" | "burst" | "gap" | "retrial" | "uptime" | "reciprocal";

export interface DrawSource {
  /** Names it in a message. */
  readonly key: string;
  readonly role: Role;
  /** The class that draws from it, if the others do not. */
  readonly class?: number;
  /** Its moments are infinite from this order on. */
  readonly tailIndex: number;
  readonly mean: number;
  readonly variance: number;
  /** Whether the rules give only a bound on its effect, so that it proves no measure infinite. */
  readonly isBound?: boolean;
  /** Absent where only the tail index is known. */
  readonly grid?: () => TailGrid;
  draws(volume: Volume): number;
}

/** A network has those of its stations instead, which `network.ts` gathers. */
export function sourcesOf(model: Model, load: number): DrawSource[] {
  if (model.kind === "chain" || model.kind === "network") return [];
  const ofArrivals = model.kind === "event" ? eventSources(model) : slottedSources(model.arrivals);
  if (model.kind === "contention") return ofArrivals;
  const { activation } = model.server;
  const cycles = ({ served }: Volume): number => (served * Math.max(0.01, 1 - load)) / (activation?.n ?? 1);
  return [
    ...serviceSources(model),
    ...source("server.activation.setup", "switch", activation?.setup, cycles),
    ...source("server.activation.shutdown", "switch", activation?.shutdown, cycles),
    ...ofArrivals,
  ];
}

/** Only the draws above `least`. They are fewer, and their rarest values make up more of their moments. */
export function drawsAbove(source: DrawSource, least: number): DrawSource {
  const law = source.grid?.().law;
  const share = law?.tail(least);
  if (!law || !share) return { ...source, grid: undefined };
  // The mean only sets the scale of the grid.
  const grid = lazy(() => new TailGrid({ mean: least + law.mean, tail: (x) => Math.min(1, law.tail(x) / share) }));
  return { ...source, grid, draws: (volume) => share * source.draws(volume) };
}

/** The classes that have customers who may be admitted. */
export function admittedClasses(model: EventModel | SlottedModel): number[] {
  const join = model.kind === "event" ? model.queue.join : undefined;
  return Array.from({ length: classCount(model) }, (_, index) => index).filter(
    (index) => hasCustomers(model, index) && ofClass(join, index) !== 0,
  );
}

function source(
  key: string,
  role: Role,
  spec: DistributionSpec | undefined,
  draws: DrawSource["draws"],
  classIndex?: number,
): DrawSource[] {
  if (!spec) return [];
  const law = distribution(spec);
  const { mean, variance, tailIndex } = law;
  return [{ key, role, class: classIndex, tailIndex, mean, variance, grid: lazy(() => new TailGrid(law)), draws }];
}

function serviceSources(model: EventModel | SlottedModel): DrawSource[] {
  const differ = isByClass(model.server.time) || hasAny(model, "restart", "resample");
  const shares = differ ? classShares(model) : [];
  return (differ ? admittedClasses(model) : [undefined]).flatMap((index) => {
    const work = heaviestWork(model, index ?? 0);
    if (!work) return [];
    const name = index !== undefined && model.classes?.names[index];
    const key = name ? `server.time of class ${name}` : "server.time";
    const share = index === undefined ? 1 : shares[index];
    const [service] = source(key, "service", work, ({ served }) => (share * served) / largestBatch(model), index);
    if (model.kind === "slotted") return [service];
    const law = distribution(work);
    const grid = lazy(() => new TailGrid({ mean: 1 / law.mean, tail: (x) => law.tail(0) - law.tail(1 / x) }));
    const small: DrawSource = { ...service, key: `1 / ${key}`, role: "reciprocal", tailIndex: law.indexAtZero, grid };
    const rate = displacementRate(model, index ?? 0);
    if (rate === 0 || model.queue.preempt === "resume") return [service, small];
    // A pre-emption cuts a long service short, unless a full queue keeps the arrivals out.
    if (model.queue.preempt === "resample") return model.queue.capacity === undefined ? [small] : [service, small];
    // Work x takes about exp(rate x) attempts, so even a light tail becomes a power law (Asmussen et al. 2008).
    const tailIndex = law.decay / rate;
    const completion = `the time to get through ${key} under restart`;
    return [service, small, { ...service, key: completion, role: "restart", tailIndex, grid: undefined }];
  });
}

/** Of the laws that a schedule gives to the work of a class, that with the heaviest tail. */
function heaviestWork(model: EventModel | SlottedModel, index: number): DistributionSpec | undefined {
  if (model.kind !== "event" || !model.server.scheduled?.time) return workOf(model, index);
  const laws = [...new Set(model.server.scheduled.time)].flatMap((time) => {
    const work = workOf({ ...model, server: { ...model.server, time } }, index);
    if (!work) return [];
    const { tailIndex, mean, variance } = distribution(work);
    return { work, tailIndex, spread: variance / mean ** 2 || 0 };
  });
  return laws.sort((a, b) => a.tailIndex - b.tailIndex || b.spread - a.spread)[0]?.work;
}

function classShares(model: EventModel | SlottedModel): readonly number[] {
  const { arrivals, classes } = model;
  const counts = "counts" in arrivals && arrivals.process === "per-class" ? arrivals.counts : [];
  const rates = model.kind === "event" ? classRates(model) : counts.map((count) => distribution(count).mean);
  const total = addUp(rates);
  return classes?.shares ?? (total > 0 ? rates.map((rate) => rate / total) : (classes?.names ?? [0]).map(() => 1));
}

/** The pre-emptions that a customer of this class suffers per unit of work. With several servers it is a guess. */
function displacementRate(model: EventModel, classIndex: number): number {
  const { queue, server } = model;
  if (!queue.preempt) return 0;
  const rates = classRates(model).map((rate, index) => {
    const [join, group] = [ofClass(queue.join, index), streamOf(model, index)?.group];
    return (rate * (typeof join === "number" ? join : 1)) / (group ? distribution(group).mean : 1);
  });
  const displacing = addUp(queue.discipline === "priority" ? rates.slice(0, classIndex) : rates);
  return displacing / (server.count * (typeof server.speed === "number" ? server.speed : 1));
}

function eventSources(model: EventModel): DrawSource[] {
  const { queue, server } = model;
  const streams = streamsOf(model);
  const ofStreams = streams.flatMap(({ arrivals, group }, index) => {
    const isOwn = model.arrivals.process === "per-class";
    const key = isOwn ? `arrivals.classes.${model.classes?.names[index]}` : "arrivals";
    const share = isOwn ? classRates(model)[index] / arrivalRate(model) : 1;
    const groups = ({ arrived }: Volume): number => (share * arrived) / (group ? distribution(group).mean : 1);
    return [
      ...source(`${key}.batch`, "burst", group, groups),
      ...(arrivals.process === "renewal"
        ? source(`${key}.interarrival`, "gap", typical(arrivals.interarrival), groups)
        : []),
      ...(arrivals.process === "finite" ? source(`${key}.idle`, "gap", arrivals.idle, groups) : []),
    ];
  });
  const refuses = hasAny(model, "capacity", "balking", "workloadLimit");
  const ofRetrials = source("queue.retry.after", "retrial", refuses ? queue.retry?.after : undefined, (v) => v.arrived);
  if (!server.failures) return [...ofStreams, ...ofRetrials];
  const { after, repair, clock } = server.failures;
  const [up, down] = [distribution(after).mean, distribution(repair).mean];
  const works = classShares(model).map((share, index) => share * distribution(workOf(model, index) ?? after).mean || 0);
  const failures = ({ time, served }: Volume): number =>
    Math.min((time * server.count) / (up + down), clock === "busy" ? (served * addUp(works)) / up : Infinity);
  return [
    ...ofStreams,
    ...ofRetrials,
    ...source("server.failures.after", "uptime", after, failures),
    ...source("server.failures.repair", "repair", repair, failures),
  ];
}

function slottedSources(arrivals: SlottedArrivals | undefined): DrawSource[] {
  const each = (key: string, role: Role, spec: DistributionSpec, perSlot: number): DrawSource[] =>
    source(key, role, spec, ({ time }) => time * perSlot);
  switch (arrivals?.process) {
    case "independent":
      return each("arrivals.count", "burst", arrivals.count, 1);
    case "per-class":
      return arrivals.counts.flatMap((count) => each("arrivals.classes", "burst", count, 1));
    case "modulated":
      return arrivals.counts.flatMap((count) => each("arrivals.counts", "burst", count, 1 / arrivals.counts.length));
    case "renewal":
      return each("arrivals.interarrival", "gap", arrivals.interarrival, 1 / distribution(arrivals.interarrival).mean);
    case "sessions":
      return arrivals.types.flatMap(({ starts, length, bandwidth }) => [
        ...each("arrivals.types", "burst", starts, 1),
        ...each("arrivals.types", "burst", length, distribution(starts).mean),
        ...each("arrivals.types", "burst", bandwidth, distribution(starts).mean * distribution(length).mean),
      ]);
    default:
      return [];
  }
}
