/** MAP/GI/1 observed as services start. The queue and the phase of the arrivals then form an M/G/1-type chain. */
import { lazy } from "../../../numerics/lazy.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { longRun } from "../../../numerics/markov/gth.js";
import {
  columnsOf,
  copy,
  dot,
  identity,
  type Matrix,
  multiply,
  row,
  rowSums,
  sumOfMatrices,
  vectorTimes,
} from "../../../numerics/matrix.js";
import { scaled, tails, type Window } from "../../../numerics/pmf/index.js";
import { type LevelSum, levelSums } from "../../../numerics/structured/level-sum.js";
import { coefficientRowSums, onesColumn, seriesProduct } from "../../../numerics/structured/matrix-series.js";
import { stationaryLevels } from "../../../numerics/structured/mg1-type.js";
import { ARRAY_SIZE, Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { integerLaw } from "../../shared/integer-law.js";
import { tailLaw } from "../../shared/laws.js";
import { EXACT_ZERO, inTail, weightedSum } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { allCountsDuring } from "../shared/counts.js";
import type { Piece, RandomTime } from "../shared/random-time.js";
import { inTicks } from "../shared/real-laws.js";
import { mixedSteps, type UniformisedMap } from "./counts.js";

const ACCURACY = 1e-10;
const CUT_OFF = 1e-34;
/** A bound on the number of services over which truncated mass can accumulate. */
const PILE_UP = 1e7;

export class MapQueue {
  /** The rate at which the system empties. */
  readonly emptyings: number;
  private readonly cutOff: number;
  private readonly accuracy: number;
  /** The law of the uniformisation steps during a service. */
  private readonly steps: Float64Array;
  /** The queue at a start, plus arrivals that depend on the phase then. */
  private readonly plus: (arrivals: Matrix) => LevelSum;
  private readonly leftBehind: LevelSum;

  constructor(
    private readonly source: UniformisedMap,
    private readonly rate: number,
    private readonly service: RandomTime,
    private readonly limit: WorkLimit,
  ) {
    const { phases, stepRate, matrices } = source;
    const phaseLaw = longRun(sumOfMatrices(matrices), limit);
    if (phaseLaw.includes(0)) throw new Unsolved("the arrival process has transient states");
    this.cutOff = Math.max(CUT_OFF, service.cutOff);
    this.steps = this.stepsDuring(service.pieces());
    const steps = mixedSteps(this.series(identity(phases)), this.steps, limit);
    const idle = new Elimination(matrices[0], limit, rowSums(matrices[1]));
    const nobody = columnsOf(steps, 0, phases);
    const fromNone = copy(steps);
    const afterIdle = multiply(nobody, idle.accumulate(matrices[1]), limit);
    for (let phase = 0; phase < phases; phase++) row(fromNone, phase).set(row(afterIdle, phase));
    const movesFrom = (phase: number): Window => ({ first: -phases, masses: row(fromNone, phase) });
    const boundary = { size: phases, movesFrom, start: phaseLaw };
    const levels = stationaryLevels({ steps, down: 1, boundary }, this.cutOff, limit);
    this.plus = levelSums(levels, limit);
    this.leftBehind = this.plus(coefficientRowSums(steps));
    this.emptyings = rate * this.leftBehind.mass(0);

    // The load alone fixes the idle time. The method does not use that fact, so it serves as a check.
    const idleSteps = dot(
      vectorTimes(levels.head.subarray(0, phases), nobody),
      idle.accumulate(onesColumn(phases)).data,
    );
    const error = Math.abs((rate * idleSteps) / stepRate / (1 - rate * service.mean) - 1);
    if (!(error <= 1e-7)) throw new Unsolved("the solution for the server does not reproduce its load");
    this.accuracy = ACCURACY + 10 * error;
  }

  /** The number present, less `served`, or 0. */
  present(served: 0 | 1): Law {
    const busy = this.duringService();
    const load = this.rate * this.service.mean;
    const tail = (x: number): number => (x + served === 0 ? load : busy.tail(x + served - 1));
    const mass = (x: number): number => (x === 0 ? 1 - load : 0) + busy.mass(x + served - 1);
    return this.lawOf({ ...busy, from: busy.from + 1, tail, mass });
  }

  /** Arrivals find what departures leave. */
  found(): Law {
    return this.lawOf(this.leftBehind);
  }

  /** The wait in MAP/D/1: a full service for each customer found waiting, plus the rest of the service in progress. */
  waitBehindConstants(mean: () => Value): Law {
    const { source, service, limit } = this;
    const { phases, stepRate, matrices } = source;
    const arrivals = { rows: phases, columns: 1, data: scaled(rowSums(matrices[1]), stepRate) };
    const series: Matrix[] = [];
    for (const one of this.series(arrivals))
      limit.hold(2 * series.push(one) * (one.data.length + 2 * ARRAY_SIZE), "counting the arrivals during a service");
    const comingWithin = (time: number): LevelSum => {
      const timeAtStep = this.timesAt(this.stepsDuring([{ weight: 1, shift: time }]));
      return this.plus(mixedSteps(series, timeAtStep, limit));
    };
    const all = comingWithin(service.mean);
    const tail = (x: number): Value => {
      const ticks = inTicks(x, service.mean);
      const ahead = Math.floor(ticks);
      return this.measured(all.tail(ahead) + comingWithin((ahead + 1 - ticks) * service.mean).mass(ahead));
    };
    const variance = (): Value => {
      // The wait is j services and the rest of one. Each power of that rest takes one more integral over the service.
      const rest = this.timesAt(this.timesAt(this.steps));
      const restSquared = scaled(this.timesAt(rest), 2);
      const [once, twice] = [rest, restSquared].map((weights) => this.plus(mixedSteps(series, weights, limit)));
      const [waiting, withRest] = [all, once].map((content) => this.lawOf(content));
      const { value, error } = waiting.mean();
      const squares = weightedSum([
        [service.mean ** 2, waiting.variance()],
        [service.mean ** 2, { value: value ** 2, error: 2 * value * error }],
        [2 * service.mean, withRest.mean()],
        [1, this.measured(twice.tail(-1))],
      ]);
      return { value: squares.value - mean().value ** 2, error: squares.error + 2 * mean().value * mean().error };
    };
    return tailLaw({
      tail,
      mean,
      variance,
      mass: (x) => (x === 0 ? this.measured(this.leftBehind.mass(0)) : EXACT_ZERO),
    });
  }

  /** The share of time with a service under way, by the number waiting. */
  private readonly duringService = lazy((): LevelSum => {
    const shares = scaled(this.timesAt(this.steps), this.rate);
    return this.plus(mixedSteps(this.series(onesColumn(this.source.phases)), shares, this.limit));
  });

  /** After 0, 1, ... steps of a service: the series of their arrivals, times the single coefficient `last`. */
  private *series(last: Matrix): Generator<Matrix> {
    const { source, steps, cutOff, limit } = this;
    for (let step = 0, series = last; step < steps.length; step++) {
      yield series;
      series = seriesProduct(source.matrices, series, last.columns, cutOff / steps.length, limit);
    }
  }

  private stepsDuring(pieces: readonly Piece[]): Float64Array {
    return allCountsDuring(pieces, this.source.stepRate, this.cutOff, this.limit);
  }

  /** The mean time spent at each number of steps. */
  private timesAt(steps: Float64Array): Float64Array {
    return scaled(tails(steps), 1 / this.source.stepRate);
  }

  private lawOf(content: LevelSum): Law {
    const [tail, mass] = [content.tail, content.mass].map((read) => (x: number) => this.measured(read(x)));
    return integerLaw({ tail, mass, geometric: () => content }, this.limit);
  }

  private measured(probability: number): Value {
    return inTail(probability, this.accuracy, PILE_UP * this.cutOff);
  }
}
