/**
 * The pgf for `sessionDelay`. At a time t after a session's first slot, its backlog is the work up to the end
 * of its last packet, less the up slots since that arrived. The delay exceeds t if the session still sends, or if the
 * backlog is positive.
 */

import { add, type Complex, complex, div, mul, ONE, polar, polynomial, scale, sub } from "../../../numerics/complex.js";
import { largest } from "../../../numerics/matrix.js";
import { mixPairs, shiftPmf, tails } from "../../../numerics/pmf/index.js";
import { gaussLegendre, type QuadratureRule } from "../../../numerics/quadrature.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { type ComplexArray, type SourceFactors, termsNeeded, tiltedMasses } from "./factors.js";
import type { SessionQueue } from "./queue.js";
import { flushed, WorkSeries } from "./series.js";
import type { SessionSelection } from "./traffic.js";
import type { BacklogPgf } from "./transforms.js";

const WHAT = "the generating function of the session delay";
const NODES = [3, 4, 6, 8, 11, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512];
/** The quadrature's error, relative to the pgf's largest value. */
const QUADRATURE_ERROR = 1e-13;

/** A source of which some sessions are selected. */
interface Tagged {
  readonly terms: SourceFactors;
  /** By length: the share among all selected sessions, over the mean number of starts. */
  readonly weights: Float64Array;
  /** The coefficients of P′. */
  readonly slope: Float64Array;
  readonly needed: (logRatio: number) => number;
}

/** Its values are those of the backlog at the time `first` + `lead`, when even the longest session has ended. */
export class LastPacketPgf implements BacklogPgf {
  /** The earliest time at which a session ends. */
  readonly first: number;
  readonly lead: number;
  /** Entry t: the share of sessions that still send after the time `first` + t. */
  readonly sending: Float64Array;
  readonly error = QUADRATURE_ERROR;
  private readonly series: WorkSeries;
  private readonly tagged: readonly Tagged[];
  private rule: QuadratureRule = gaussLegendre(24);

  constructor(
    private readonly queue: SessionQueue,
    { shares, length }: SessionSelection,
    private readonly tilt: number,
  ) {
    const { sources, limit } = queue;
    this.series = new WorkSeries(queue, tilt);
    const selected = sources.flatMap((source, i) => {
      if (shares[i] === 0) return [];
      const terms = this.series.terms[i];
      const growth = terms.growth + queue.workCumulant(tilt);
      limit.hold(20 * (length ?? 0), WHAT);
      const lengths = length ? shiftPmf(Float64Array.of(1), length) : tiltedMasses(source.length, growth, limit);
      const weights = lengths.map((mass) => (mass * shares[i]) / source.starts.mean);
      const slope = terms.bandwidth.map((mass, packets) => mass * packets).subarray(1);
      return [{ terms, weights, slope, needed: termsNeeded(lengths, growth), lengths, share: shares[i] }];
    });
    const lengths = mixPairs(selected.map((own) => [own.lengths, own.share]));
    this.tagged = selected;
    this.first = lengths.findIndex((mass) => mass > 0) - 1;
    this.sending = tails(lengths).subarray(this.first + 1);
    this.lead = this.sending.length - 1;
  }

  /** Chooses the smallest Gauss-Legendre rule that agrees with the next larger one at several points of the circle. */
  calibrate(): void {
    const sample = (nodes: number): Float64Array[] => {
      this.rule = gaussLegendre(nodes);
      const { width } = this.series;
      return [0, 0.1, 0.5, 1, 2, 3].map((angle) => {
        const values = this.at(polar(Math.exp(this.tilt), angle));
        for (let at = 0; at < width - 2; at++) values[width - 2 + (at % 2)] += values[at];
        return values.subarray(width - 2);
      });
    };
    let rough = sample(NODES[0]);
    for (let i = 1; i < NODES.length; i++) {
      const fine = sample(NODES[i]);
      const apart = (values: Float64Array, k: number): number =>
        largest(values.map((value, at) => Math.abs(value - rough[k][at]) / (fine[0][at - (at % 2)] + 1e-130)));
      if (Math.max(...fine.map(apart)) <= QUADRATURE_ERROR) {
        this.rule = gaussLegendre(NODES[i - 1]);
        return;
      }
      rough = fine;
    }
    throw new Unsolved(
      "too many packets arrive in one slot to compute the position of a session's last packet among them",
    );
  }

  cost(z: Complex): number {
    const { series, tagged, lead, first } = this;
    const { once, each } = series.moveTo(z, () =>
      Math.max(first + 1, ...tagged.map(({ terms, needed }) => needed(terms.logRatio))),
    );
    const perNode = each + series.count * (2 * series.width + 20 * tagged.length);
    return once + this.rule.nodes.length * perNode + lead * (series.width ** 2 + 20);
  }

  at(z: Complex): ComplexArray {
    this.queue.limit.spend(this.cost(z), WHAT);
    const { series, lead, first } = this;
    const { width } = series;
    const ending = this.byLength(z);
    const values = new Float64Array(width + 2 * lead);
    const before = new Float64Array(width);
    for (let t = 0, at = (first + 1) * width; t <= lead; t++, at += width) {
      series.step(before, 0, values, 0);
      for (let j = 0; j < width; j++) {
        if (at < ending.length) values[j] += ending[at + j];
        before[j] = values[j];
        if (t < lead) values[width + 2 * t + (j & 1)] += values[j];
      }
    }
    return values;
  }

  /**
   * Row l: the packets up to the last one of a session of length l, times the share of such sessions. Each packet of
   * the final slot gets a uniform position in (0, 1), and the integral runs over that of the last one.
   */
  private byLength(z: Complex): ComplexArray {
    const { series } = this;
    const { width, count } = series;
    series.prepare(z);
    const ending = new Float64Array((count + 1) * width);
    const own = new Float64Array(2 * (count + 1));
    for (const [node, place] of this.rule.nodes.entries()) {
      const before = scale(series.perPacket, place);
      series.sum(add(complex(1 - place), before));
      own.fill(0);
      const measure = scale(mul(sub(ONE, div(ONE, z)), series.perPacket), this.rule.weights[node]);
      for (const tagged of this.tagged) addOwnFactors(own, tagged, mul(measure, polynomial(tagged.slope, before)));
      const { sums } = series;
      for (let length = this.first + 1; length <= count; length++) {
        const re = own[2 * length];
        const im = own[2 * length + 1];
        for (let at = length * width; at < (length + 1) * width; at += 2) {
          ending[at] += re * sums[at] - im * sums[at + 1];
          ending[at + 1] += re * sums[at + 1] + im * sums[at];
        }
      }
    }
    return ending;
  }
}

/** For each length: the session's own packets, P^(l-1), and the sessions that start with it, B′ in place of B. */
function addOwnFactors(own: ComplexArray, { terms, weights }: Tagged, start: Complex): void {
  const { factors, slopes, count, perSlot } = terms;
  let { re, im } = start;
  for (let length = 1; length < Math.min(weights.length, own.length / 2); length++) {
    const at = 2 * Math.min(length, count + 1);
    const weight = weights[length] / (factors[at] * factors[at] + factors[at + 1] * factors[at + 1]);
    const ratioRe = weight * (slopes[at] * factors[at] + slopes[at + 1] * factors[at + 1]);
    const ratioIm = weight * (slopes[at + 1] * factors[at] - slopes[at] * factors[at + 1]);
    own[2 * length] += re * ratioRe - im * ratioIm;
    own[2 * length + 1] += re * ratioIm + im * ratioRe;
    const next = flushed(re * perSlot.re - im * perSlot.im);
    im = flushed(re * perSlot.im + im * perSlot.re);
    re = next;
  }
}
