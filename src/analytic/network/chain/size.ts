/**
 * How large a network's chain will be, and where to cut it first. The estimate counts the ways to spread the customers,
 * which refuses a large network at once. It cannot foresee how much their tasks differ, and learns that from each listing.
 */
import { distribution } from "../../../distributions/index.js";
import { tooLarge, type Watch } from "../../../numerics/markov/continuous-chain.js";
import type { Truncation } from "../../../numerics/markov/truncation.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { allValues, sourceCount, streamsOf } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel, Station } from "../../../scenario/model/model.js";
import { holdsServers, replicaCount } from "../../../scenario/model/network.js";
import { orderOf, workPhases } from "../../event/markov/phases/kinds.js";
import { maxInService } from "../../event/shared/inputs.js";
import { numberOfCounts } from "../../shared/phase-type/counts.js";
import { COARSEST, type Extent, extentsOf, lastChange } from "./extent.js";

/** The largest chain that is tried. The estimate may fall short, so this is below the most that can be listed. */
const LARGEST = 1e6;
/** The usual measures alone are worth only this share of the states and the work. */
const UNASKED_SHARE = 0.1;
/** The operations that the listing of the largest chain should take. */
const LAST_LISTING = 1.2e10;
/** A finite chain of this many states is not cut, and an infinite one is tried up to it whatever the forecast. */
const FEW_STATES = 2e4;
/** A listing is given up at so many times its forecast, but not before these numbers. A later forecast is better. */
const OVERRUN = 8;
const LEAST_LISTED = { whole: 1e5, firstCut: 4e4, laterCut: 1e4 };
/** A whole chain is listed to its end if at most this share of the states that are found has yet to be explored. */
const NEARLY_DONE = 0.2;
/** The first tops are chosen low. The last ones are taken to be at least so many times as high. */
const LEAST_RISE = 1.5;
/** The first top of those who back off, above the closed customers, and that of the differences between replicas. */
const MARGIN = 8;
const FIRST_SPREAD = 5;

/** The tops that it takes are those of `NetworkRules.levels`. */
export class NetworkSize implements Truncation {
  readonly firstTops: readonly number[];
  readonly trial = FEW_STATES;
  readonly mustFall: boolean;
  readonly remedy?: string;
  /** The operations that all listings together may take. A chain without named measures is forecast less well. */
  readonly allowance: number;
  private readonly share: number;
  private readonly extents: readonly Extent[];
  private readonly forks: boolean;
  /** The estimate and the true size of each chain so far. */
  private readonly listed: (readonly [estimate: number, states: number])[] = [];
  /** The operations for each state of the last chain, and those that were left before it. */
  private stateCost = 1;
  private remaining = 0;

  /** It refuses a chain that is sure to be too large. The work of listing states is charged to `listing`. */
  constructor(
    private readonly model: NetworkModel,
    private readonly listing: WorkLimit,
  ) {
    const streams = streamsOf(model).map(({ arrivals }) => arrivals);
    const extents = extentsOf(model);
    this.extents = extents;
    this.share = model.measures.some(({ named }) => named) ? 1 : UNASKED_SHARE;
    this.allowance = Math.min(1.5, 3 * this.share) * LAST_LISTING;
    const closed = total(streams.map((arrivals) => (arrivals.process === "finite" ? arrivals.sources : 0)));
    this.forks = hasAny(model, "parallel");
    this.mustFall = hasAny(model, "timeout");
    // Retries can keep a station full once it is full, however seldom it gets there.
    const isWhole = hasAny(model, "stepRetries") || this.size([]) <= FEW_STATES;
    const tops = extents.map(({ most, least }) =>
      most < Infinity && (isWhole || most <= 2 * least) ? Infinity : least,
    );
    const busy = total(extents.map((extent, index) => extent.busy * replicaCount(model.stations[index])));
    const longest = extents.reduce((top, { least, most }) => Math.max(top, Math.min(least, most)), 4);
    const rises = streams.map((arrivals) => (arrivals.process === "poisson" ? lastChange(arrivals.rate, 1) : 0));
    // A top for the sum saves states only where several queues grow independently.
    const queues = total(
      model.stations.map(({ replicas }, index) =>
        tops[index] === Infinity ? 0 : replicas?.balance.rule === "random" && !this.forks ? replicas.count : 1,
      ),
    );
    const cutsSum = sourceCount(model) === Infinity && (queues > 1 || rises.some((last) => last > 0));
    const jammed = total(
      extents.map(({ mayDeadlock, least }, index) => (mayDeadlock ? least * replicaCount(model.stations[index]) : 0)),
    );
    const all = cutsSum ? closed + Math.max(Math.ceil(busy) + longest, jammed, ...rises) : Infinity;
    // Under `fewest`, the replicas are seldom far apart however long their queues are.
    const spreadOf = (index: number): number =>
      tops[index] < Infinity && model.stations[index].replicas?.balance.rule === "fewest" && !this.forks
        ? Math.max(FIRST_SPREAD, Math.ceil(2 * Math.sqrt(extents[index].busy)))
        : Infinity;
    this.firstTops = [all, closed + MARGIN, ...tops.flatMap((top, index) => [top, spreadOf(index)])];
    const first = this.size(this.firstTops);
    if (!(first <= FEW_STATES || this.size(this.firstTops.map((top) => Math.ceil(LEAST_RISE * top))) <= LARGEST))
      throw tooLarge(LARGEST);
    if (this.share < 1) this.remedy = "name a measure in `measures` to allow a larger chain";
  }

  /** Each step in accuracy is worth fewer states, and all are fewer where a state takes long to list. */
  get tolerances(): Truncation["tolerances"] {
    const most = Number((this.share * Math.min(LARGEST, LAST_LISTING / this.stateCost)).toPrecision(1));
    // A named measure is worth a far larger chain where it would otherwise have no value, but not for further digits.
    const spare = this.share < 1 ? most : most / 2;
    return [
      [1e-19, spare / 200],
      [1e-12, spare / 40],
      [1e-10, spare / 10],
      [COARSEST, most],
    ];
  }

  readonly size = (tops: readonly number[]): number => {
    const estimate = this.estimate(tops);
    const [before, last] = [this.listed.at(-2), this.listed.at(-1)];
    if (!last) return estimate;
    const power =
      before && last[0] > 1.2 * before[0] ? Math.log(last[1] / before[1]) / Math.log(last[0] / before[0]) : 1;
    return last[1] * (estimate / last[0]) ** Math.max(1, power);
  };

  readonly watch = (tops: readonly number[]): Watch => {
    this.remaining = this.listing.remaining;
    const isCut = tops.some((top, level) => level !== 1 && top < Infinity);
    const least = LEAST_LISTED[!isCut ? "whole" : this.listed.length === 0 ? "firstCut" : "laterCut"];
    const most = Math.max(least, Number((OVERRUN * this.size(tops)).toPrecision(1)));
    return (found, explored) => {
      if (found > most && (isCut || found - explored > NEARLY_DONE * found)) throw tooLarge(most);
    };
  };

  readonly learn = (tops: readonly number[], states: number): void => {
    this.stateCost = (this.remaining - this.listing.remaining) / states;
    this.listed.push([this.estimate(tops), states]);
  };

  /** A top that is not given is infinite. */
  private estimate([all = Infinity, , ...tops]: readonly number[]): number {
    const { model, extents } = this;
    const lengths = extents.map(({ most }, index) => Math.min(most, tops[2 * index] ?? Infinity, all));
    const rooms = total(lengths.map((length, index) => length * replicaCount(model.stations[index])));
    // A customer who forks is at several places at once.
    const population = Math.min(rooms, this.forks ? Infinity : Math.min(all, sourceCount(model)));
    if (!(population <= LARGEST)) return Infinity;
    const ways = new Float64Array(population + 1).fill(1, 0, 1);
    let [phases, mostPhases, lines, lifts] = [1, 1, 1, 1];
    for (const [index, station] of model.stations.entries()) {
      const [length, replicas] = [Math.min(lengths[index], population), replicaCount(station)];
      const isSorted = station.replicas?.balance.rule !== "round-robin" && !holdsServers(model, station);
      const spread = Math.min(length, tops[2 * index + 1] ?? Infinity);
      // Sorted replicas give the Gaussian binomial coefficient, which is symmetric in their number and their length.
      const factors = isSorted ? Math.min(replicas, spread) : spread && replicas;
      for (let factor = 1; factor <= factors; factor++) {
        const [numerator, denominator] = isSorted ? [Math.max(replicas, spread) + factor, factor] : [spread + 1, 1];
        for (let n = population; n >= numerator; n--) ways[n] -= ways[n - numerator];
        for (let n = denominator; n <= population; n++) ways[n] += ways[n - denominator];
        if (total(ways) > 1e3 * LARGEST) return Infinity;
      }
      // Each rise of the shortest queue adds the states in which some replica has just that length.
      lifts *= 1 + ((length - spread) * replicas) / (spread + replicas);
      const own = Math.min(...allValues(station.server.time).map((work) => workPhases({ work }) || 1));
      const inService =
        numberOfCounts(Math.min(length, maxInService(station)), own) / (length < station.server.count ? own : 1);
      phases *=
        Math.max(1, inService * (station.server.failures ? 2 : 1)) ** replicas /
        (isSorted && length < replicas ? own ** (replicas - length) : 1);
      mostPhases = Math.max(mostPhases, own);
      lines = Math.max(lines, linesOf(station, extents[index], length));
    }
    const neverRests = streamsOf(model).every(
      ({ arrivals }) => arrivals.process === "finite" && distribution(arrivals.idle).mean === 0,
    );
    const placings = neverRests ? ways.reduce((a, b) => Math.max(a, b)) : total(ways);
    return Math.max(lines, lifts * placings * Math.min(phases, mostPhases ** population));
  }
}

/** The ways in which the classes can make up a line at one replica that holds `length` customers. */
function linesOf(station: Station, { classes }: Extent, length: number): number {
  const { discipline } = orderOf(station);
  const present = classes.filter((count) => count > 0).sort((a, b) => a - b);
  const inOrder = (discipline === "fifo" || discipline === "lifo") && station.server.count < length;
  let [ways, placed, left] = [1, 0, inOrder ? length - station.server.count : length];
  for (const [index, count] of present.entries()) {
    const own = Math.min(count, Math.floor(left / (present.length - index)));
    ways *= inOrder ? numberOfCounts(own, placed + 1) : own + 1;
    placed += own;
    left -= own;
  }
  return ways;
}
