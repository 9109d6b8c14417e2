/**
 * What heavy tails do to a measure. It may be infinite, or finite without a valid interval. Otherwise a part of it
 * depends on draws too rare for a run to have made. All three follow from the model's own distributions, and from the
 * moments of them on which the measure rests.
 */

import { lazyBy } from "../../numerics/lazy.js";
import { type Measure, momentOrderOf } from "../../scenario/measures/measure.js";
import { workRange } from "../../scenario/measures/work-selector.js";
import type { Model } from "../../scenario/model/model.js";
import { toDigits } from "../../scenario/to-digits.js";
import { excessUnseenShare, type Order } from "../../statistics/unseen-moments.js";
import { type Dependence, Dependences, FIRST } from "./dependence.js";
import { type DrawSource, drawsAbove, sourcesOf, type Volume } from "./draw-sources.js";
import { pooledSources } from "./pooled-sources.js";

/** What one source's unseen draws could do to a measure. */
export interface Unseen {
  /** The source's key in the scenario. */
  readonly key: string;
  /** The share of the measure that they account for. */
  readonly share: number;
  /** The probability that they add to any long wait or queue, or to a loss. */
  readonly probability: number;
  /** Whether they can only raise the measure. */
  readonly raises: boolean;
}

/** Why no run, however long, gives a valid interval for a measure. */
export interface Divergence {
  /** Whether the measure itself is known to be infinite. */
  readonly infinite: boolean;
  /** Whether it rests on an infinite moment, though not so surely as to be known infinite. */
  readonly mayBeInfinite?: true;
  /** Of the form "it is infinite, since ...". */
  readonly reason: string;
}

/** The scalars that are means of unbounded times or counts. The others are probabilities or rates. */
const MEAN_SCALARS = ["utilisation", "down", "blocked", "preemptions"];

export interface Tails {
  divergence(measure: Measure): Divergence | undefined;
  /** An entry for each source whose tail matters to `measure` in a run of this size. */
  unseen(measure: Measure, volume: Volume): Unseen[];
}

export class HeavyTails implements Tails {
  private readonly sources: readonly DrawSource[];
  private readonly dependences: Dependences;
  private readonly sourcesFor: (classIndex?: number) => readonly DrawSource[];
  private readonly sharesOf = lazyBy((_: DrawSource) => new Map<string, number>());
  private readonly above = lazyBy((source: DrawSource) => lazyBy((least: number) => drawsAbove(source, least)));

  /** By default the `sources` are those of the model itself. */
  constructor(model: Model, load: number | null, sources?: readonly DrawSource[]) {
    const atMostOne = Math.min(load ?? 0, 1);
    this.sources = sources ?? sourcesOf(model, atMostOne);
    this.sourcesFor = pooledSources(this.sources);
    this.dependences = new Dependences(model, atMostOne);
  }

  /**
   * A measure that rests on moment p of a source is infinite if that moment is. The variance of its estimate rests on
   * moment 2p, and the central limit theorem needs that.
   */
  divergence(measure: Measure): Divergence | undefined {
    if (measure.type === "derived") return undefined;
    const subject = measure.type === "scalar" ? measure.scalar : measure.quantity;
    const isMoment = momentOrderOf(measure) > 0;
    const heavy = this.sources.filter(
      ({ tailIndex, role }) => tailIndex < Infinity && (role !== "reciprocal" || subject.name === "slowdown"),
    );
    const bases = heavy.flatMap((source): [DrawSource, Dependence][] => {
      if (isMoment || (measure.type === "scalar" && MEAN_SCALARS.includes(subject.name)))
        return this.dependences.of(source, subject, powerOf(measure)).map((dependence) => [source, dependence]);
      // A server that is stuck for ever longer times has no steady state, in tails and rates either.
      const isStuck =
        source.role === "restart" && this.dependences.of(source, { ...subject, name: "system" }, 1).length > 0;
      return isStuck ? [[source, { plain: 0, ofVariance: 1 }]] : [];
    });
    const lacking = (claim: string, orderOf: (dependence: Dependence) => number): string | undefined => {
      const found = bases.find(
        ([{ tailIndex }, dependence]) => orderOf(dependence) > 0 && orderOf(dependence) >= tailIndex,
      );
      return found && `${claim}, since ${found[0].key} has ${lackedMoment(orderOf(found[1]))}`;
    };
    if (measure.type === "autocorrelation") {
      const reason = lacking("it may have no meaning", uncapped);
      if (reason) return { infinite: false, reason };
    }
    const infinite =
      isMoment && lacking("it is infinite", (dependence) => (dependence.isExact ? uncapped(dependence) : 0));
    if (infinite) return { infinite: true, reason: infinite };
    const doubt = isMoment && lacking("it may be infinite", uncapped);
    if (doubt) return { infinite: false, mayBeInfinite: true, reason: doubt };
    const reason = lacking(
      "it has no valid interval",
      (dependence) => dependence.ofVariance ?? 2 * uncapped(dependence),
    );
    return reason === undefined ? undefined : { infinite: false, reason };
  }

  unseen(measure: Measure, volume: Volume): Unseen[] {
    if (measure.type === "derived") return [];
    const subject = measure.type === "scalar" ? measure.scalar : measure.quantity;
    const isMoment = momentOrderOf(measure) > 0;
    const relevant = this.sourcesFor(subject.class)
      .filter(({ role, grid }) => grid && (isMoment || role !== "reciprocal"))
      .map((source) => ({ source, orders: this.dependences.of(source, subject, powerOf(measure)) }));
    const services = relevant.flatMap(({ source, orders }) =>
      source.role === "service" && orders.length > 0 ? source : [],
    );
    return relevant.flatMap(({ source, orders }) => {
      const { key, role } = source;
      const isOwn = source.class !== undefined && source.class === subject.class;
      const least = "work" in subject && subject.work ? workRange(subject.work).from : 0;
      const shareOf = (order: Dependence): number => {
        if (order.isOwnWork && least > 0) return this.unseenShare(this.above(source)(least), order, volume);
        const share = this.unseenShare(source, order, volume);
        return share > 0 && !isOwn ? share * weight(source, services, order, volume) : share;
      };
      const share = Math.max(0, ...orders.map((order) => shareOf(isMoment ? order : FIRST)));
      const congestion = isMoment ? undefined : this.dependences.congestion(source, subject);
      const probability = congestion ? shareOf(congestion.order) * congestion.time : 0;
      const raises = isMoment && measure.type !== "autocorrelation" && role !== "gap" && role !== "uptime";
      return share + probability > 0 ? [{ key, share, probability, raises }] : [];
    });
  }

  /** The measures of many classes ask for the same shares, so each is kept. */
  private unseenShare(source: DrawSource, order: Order, volume: Volume): number {
    const draws = source.draws(volume);
    const shares = this.sharesOf(source);
    const key = [order.plain, order.capped, order.cap, draws].join();
    const share = shares.get(key) ?? (source.grid ? excessUnseenShare(source.grid(), order, draws) : 0);
    shares.set(key, share);
    return share;
  }
}

function powerOf(measure: Measure): number {
  return momentOrderOf(measure) || 1;
}

/** The power of the draw that no cap holds back. */
function uncapped({ plain, capped = 0, cap = Infinity }: Order): number {
  return plain + (cap === Infinity ? capped : 0);
}

function lackedMoment(order: number): string {
  const rounded = toDigits(order, 3);
  return rounded === 1
    ? "an infinite mean"
    : rounded === 2
      ? "an infinite variance"
      : `no finite moment of order ${rounded}`;
}

/** A time that holds a server matters only as far as the `services`, or those of the other classes, do not dwarf it. */
function weight(source: DrawSource, services: readonly DrawSource[], order: Order, volume: Volume): number {
  if (!["service", "switch", "repair"].includes(source.role)) return 1;
  const total = (each: DrawSource): number => each.draws(volume) * (each.grid?.().moment(order) ?? 0);
  const own = total(source);
  return own / services.reduce((sum, other) => (other === source ? sum : sum + total(other)), own) || 0;
}
