/** Generating functions of numbers of packets, by the state of the line. */
import { type Complex, div, mul, ONE, scale, sub } from "../../../numerics/complex.js";
import type { ComplexArray } from "./factors.js";
import { type SessionQueue, scaleRow, WorkSeries } from "./series.js";
import { packetRate } from "./traffic.js";

/** A generating function, ready for the circle of one radius. */
export interface BacklogPgf {
  /** The number of earlier times at which it is also given. The powers of z go down to -`lead`. */
  readonly lead: number;
  /** Beyond rounding, relative to its largest value. */
  readonly error: number;
  /** One value for each state of the line; then one, of all states together, for each earlier time. */
  at(z: Complex): ComplexArray;
  cost(z: Complex): number;
}

/** Of the work: of `system`, if a packet takes one slot. */
export function workPgf(queue: SessionQueue, tilt: number): BacklogPgf {
  return fromFirstSum(queue, tilt, (sum, z) => scaleRow(sum, sub(ONE, div(ONE, z))));
}

/** Of the work up to an arbitrary packet as its slot of arrival ends, with its own `whole` time or its first slot. */
export function packetPgf(queue: SessionQueue, tilt: number, whole: boolean): BacklogPgf {
  const rate = packetRate(queue.sources);
  return fromFirstSum(queue, tilt, (sum, z, series) => {
    // The work after a slot's arrivals less that before them, over `perPacket` - 1, counts each arrival at its place.
    const before = new Float64Array(sum.length);
    series.step(sum, 0, before, 0);
    for (const [state, share] of queue.unused.entries()) before[2 * state] += share;
    return scaleRow(
      sum.map((after, at) => after - before[at]),
      scale(div(mul(sub(ONE, div(ONE, z)), whole ? series.perPacket : z), sub(series.perPacket, ONE)), 1 / rate),
    );
  });
}

function fromFirstSum(
  queue: SessionQueue,
  tilt: number,
  finish: (sum: ComplexArray, z: Complex, series: WorkSeries) => ComplexArray,
): BacklogPgf {
  const series = new WorkSeries(queue, tilt);
  const cost = (z: Complex): number => {
    const { once, each } = series.moveTo(z);
    return once + each;
  };
  return {
    lead: 0,
    error: 0,
    cost,
    at(z) {
      queue.limit.spend(cost(z), "the sessions' transform");
      series.prepare(z);
      series.sum(series.perPacket);
      return finish(series.sums.slice(series.width, 2 * series.width), z, series);
    },
  };
}
