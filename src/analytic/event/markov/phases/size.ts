/** How large a station's chain will be, and where to cut it first. Both are known before any state is listed. */

import { distribution } from "../../../../distributions/index.js";
import { MOST_STATES } from "../../../../numerics/markov/continuous-chain.js";
import type { Truncation } from "../../../../numerics/markov/truncation.js";
import { total } from "../../../../numerics/pmf/index.js";
import { classCount, streamsOf } from "../../../../scenario/model/classes.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { efficiency } from "../../../../scenario/model/servers.js";
import { specAt } from "../../../../scenario/model/varying.js";
import { numberOfCounts } from "../../../shared/phase-type/counts.js";
import { maxInService, roomOf } from "../../shared/inputs.js";
import { MeanRates } from "../../shared/rates.js";
import { lastUpwardDrift } from "../birth-death-process.js";
import { markovianArrivals } from "./arrivals.js";
import { arrivingKinds, type Kind, orderOf, usesSystem, workPhases } from "./kinds.js";
import { phaseLawOf, serversOf } from "./servers.js";

/** How far above the mode a chain is cut first, if it grows slowly with its length and if it grows steeply. */
const MARGIN = 32;
const STEEP_MARGIN = 6;
/** A finite chain of this many states is not cut at all. */
const FEW_STATES = 1e4;
/** A long queue is refused if it has more states than this for each length, and more than `MANY_STATES` in all. */
const MOST_PHASES = 2000;
const MANY_STATES = 1e5;
/** The largest chain that is tried. The estimate may fall short, so this is below the most that can be listed. */
const LARGEST = 5e5;
/** Where a chain would be too large, its tolerance is raised to these powers in turn: 1e-19, then 1e-12, then 1e-8. */
const TOLERANCE_POWERS = [1, 0.63, 0.42];

/** A top is the value at which the chain is cut in one of the counts of `StationSystem.levels`. */
export class ChainSize {
  private readonly arriving: readonly Kind[];
  /** Whether customers pile up in service, not in a line. */
  private readonly isShared: boolean;
  /** By arriving kind: the states that one of those who pile up can be in. */
  private readonly variants: readonly number[];
  /** The states of the streams and the servers while all servers are busy. */
  private readonly phases: number;
  private readonly servicePhases: number;
  /** Their states with at most so many customers and no line. */
  private readonly withoutLine: (customers: number) => number;

  constructor(
    private readonly model: EventModel,
    kinds: readonly Kind[],
  ) {
    const { queue, server } = model;
    const { discipline, preempt } = orderOf(model);
    const { max = 1, threshold = 1 } = server.batch ?? {};
    this.arriving = arrivingKinds(kinds);
    this.isShared = maxInService(model) === Infinity;
    this.variants = this.arriving.map((kind) => {
      const fresh = kind.patience ? phaseLawOf(kind.patience).phases.length : 1;
      if (this.isShared) return workPhases(kind);
      if (!preempt || discipline !== "lifo") return fresh;
      return (preempt === "resume" ? workPhases(kind) : 1) + (server.failures ? fresh : 0);
    });
    const works = kinds.filter(({ becomes }) => becomes.length === 1).map((kind) => workPhases(kind, max));
    this.servicePhases = total(works) * (max - threshold + 1);
    const { phases, pools } = serversOf(model);
    const product = (factors: readonly number[]): number => factors.reduce((a, b) => a * b, 1);
    const spread = (states: number, servers: number): number =>
      this.isShared
        ? 1
        : product(pools.map(({ count }) => numberOfCounts(Math.min(count, servers), states / pools.length)));
    const sources = product(
      streamsOf(model).map((stream) => markovianArrivals({ ...stream, queue })?.silent.length ?? 1),
    );
    const busy = phases.length * this.servicePhases;
    // Pre-emption keeps the order of those in service.
    const longest = Math.max(...(discipline === "priority" ? [1, ...works.slice(1)] : works));
    const orders = preempt ? longest ** server.count / numberOfCounts(server.count, longest) : 1;
    this.phases = sources * orders * spread(busy + phases.filter(({ down }) => down).length, Infinity);
    this.withoutLine = (customers) => sources * spread(busy + phases.length, customers);
  }

  /** Whether the states grow faster than in proportion to the length of the queue. */
  get isSteep(): boolean {
    return this.arriving.length > 1 || (!this.isShared && this.variants[0] > 1);
  }

  /** Unlimited servers count as 30 here. */
  get hasTooManyPhases(): boolean {
    const spread = this.isShared && !this.isSteep ? numberOfCounts(30, this.servicePhases) : 1;
    return !(this.phases * spread <= MOST_PHASES || this.states([]) <= MANY_STATES);
  }

  /** A chain makes do with a larger tolerance where the smallest would take too many states. A steep one does so early. */
  truncation(cutOff: number): Truncation {
    // The largest chains of several classes take half a minute, which the usual measures alone are not worth.
    const isUnasked = this.arriving.length > 1 && !this.model.measures.some(({ named }) => named);
    const most = this.isSteep
      ? [FEW_STATES, MANY_STATES, isUnasked ? MANY_STATES : LARGEST]
      : [LARGEST, LARGEST, LARGEST];
    const tolerances = most.map((states, step) => [cutOff ** TOLERANCE_POWERS[step], states] as const);
    const [mode, varies] = [upwardDrift(this.model), usesSystem(this.model)];
    const { batch, activation, count } = this.model.server;
    const isWhole = this.isSteep && this.states([]) <= FEW_STATES;
    const margin = isWhole ? Infinity : this.isSteep ? STEEP_MARGIN : MARGIN + 2 * (batch?.max ?? 1);
    const top =
      margin +
      Math.ceil(this.isSteep ? mode + 2 * Math.sqrt(Math.max(0, mode - count)) : 1.2 * mode) +
      2 * (activation?.n ?? 0);
    // Under `priority`, it is the lowest kind that piles up when the servers cannot keep up.
    const lowest = orderOf(this.model).discipline === "priority" ? this.arriving.length - 1 : undefined;
    const byKind = this.arriving.map((_, kind) => {
      if (varies || this.isShared) return top;
      const share = lowest === undefined ? 1 / this.arriving.length : Number(kind === lowest);
      return share === 0 ? margin : Math.max(margin, Math.ceil(share * (top - count)));
    });
    return {
      // Under `priority` a top for all would hide that the lowest kind has reached its own.
      firstTops: [
        Infinity,
        lowest && !varies && !this.isShared ? Math.max(top, count + total(byKind) + 1) : top,
        ...(byKind.length > 1 ? byKind : []),
      ],
      size: (tops) => this.states(tops),
      tolerances,
      trial: this.isSteep ? 2 * FEW_STATES : LARGEST,
      remedy: isUnasked ? "name a measure in `measures` to allow a larger chain" : undefined,
    };
  }

  /** Roughly, the number of states under these tops. A top that is not given is infinite. */
  private states([, top = Infinity, ...byKind]: readonly number[]): number {
    const { queue, server } = this.model;
    const { discipline } = orderOf(this.model);
    const streams = streamsOf(this.model);
    const sourcesOf = (classIndex: number): number => {
      const { arrivals } = streams[streams.length > 1 ? classIndex : 0];
      return arrivals.process === "finite" ? arrivals.sources : Infinity;
    };
    const population = Math.min(top, total(streams.map((_, index) => sourcesOf(index))));
    const servers = this.isShared ? 0 : Math.min(population, server.count);
    const room = Math.min(population, server.count + (queue.capacity ?? Infinity)) - servers;
    const isCounted = this.isShared || discipline === "random";
    /** The lines of each length. */
    let lines = [1];
    for (const [index, { classes }] of this.arriving.entries()) {
      const most = Math.min(room, byKind[index] ?? Infinity, sourcesOf(classes[0]));
      if (most > MOST_STATES) return Infinity;
      const longer: number[] = [];
      for (let own = 0, sum = 0; own <= most; own++) {
        const ways = isCounted ? numberOfCounts(own, this.variants[index]) : this.variants[index] ** own;
        for (let others = 0; others < lines.length && own + others <= room; others++) {
          const mixes = isCounted || discipline === "priority" ? 1 : numberOfCounts(own, others + 1);
          longer[own + others] = (longer[own + others] ?? 0) + ways * mixes * lines[others];
          sum += ways * mixes * lines[others];
        }
        if (!(sum <= MOST_STATES)) return Infinity;
      }
      lines = longer;
    }
    const orbits =
      queue.retry && queue.capacity !== undefined ? numberOfCounts(population, this.arriving.length + 1) / 2 : 1;
    return (this.withoutLine(population) + (lines.length > 1 ? this.phases * (total(lines) - 1) : 0)) * orbits;
  }
}

/** The last population at which more work comes than goes. No mode of the distribution lies beyond it. */
function upwardDrift(model: EventModel): number {
  const { queue, server } = model;
  const size = server.batch?.max ?? 1;
  const classes = Array.from({ length: classCount(model) }, (_, index) => {
    const flows = new MeanRates(model, 0, index);
    const { arrivals } = flows.stream;
    const steady = arrivals.process === "poisson" && typeof arrivals.rate !== "number" ? undefined : flows.offered(0);
    const sources = arrivals.process === "finite" ? arrivals.sources : Infinity;
    return {
      flows,
      joining: (present: number) =>
        (steady ?? flows.offered(present)) * flows.join(present) * Math.max(0, 1 - present / sources),
      work: distribution(specAt(flows.time, { n: size })).mean / size / efficiency(server),
      reneging: flows.patience ? 1 / distribution(flows.patience).mean : 0,
    };
  });
  const most = roomOf(model);
  return lastUpwardDrift(
    {
      birth: (present) => (present >= most ? 0 : total(classes.map(({ joining, work }) => joining(present) * work))),
      death(present) {
        const waiting = Math.max(0, present - server.count * size);
        const rates = classes.map(({ joining }) => joining(present - 1));
        // The classes are taken to share the line as they do the arrivals. Under `priority` the lowest fill it first.
        let [leaving, rest] = [0, waiting];
        for (let index = classes.length - 1; index >= 0; index--) {
          const { reneging, work } = classes[index];
          if (reneging === 0) continue;
          const share = queue.discipline === "priority" ? rest : (waiting * rates[index]) / total(rates);
          const own = Math.min(share, rates[index] / reneging);
          leaving += own * reneging * work;
          rest -= own;
        }
        return Math.min(server.count, present / size) * classes[0].flows.speed(present) + leaving;
      },
    },
    1.02,
  );
}
