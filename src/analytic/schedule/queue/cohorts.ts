/** Groups of tagged customers, followed side by side through the shifts, and only as far as they are asked about. */
import { eventWeights } from "../../../numerics/markov/uniformisation.js";
import { addRows, type Matrix, zeros } from "../../../numerics/matrix.js";
import { firstInteger } from "../../../numerics/roots.js";
import { poissonMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { poissonReach } from "./rates.js";
import type { Shift } from "./shifts.js";
import { DONE, SERVING, type Servers, Tagged } from "./tagged.js";

export const WHAT = "the distribution of the wait in each interval";
/** A mass that may be dropped, where a whole cohort has about 1. */
export const NEGLIGIBLE = 1e-20;
/** The most events in a segment, on average. Longer ones take fewer steps in all, but are slower to read. */
const MOST_EVENTS = 48;
/** The same for a stretch that is never read. */
const MOST_UNRECORDED = 1024;

/** The masses that are recorded. */
export const PARTS = ["waiting", "started", "serving"] as const;
export type Part = (typeof PARTS)[number];

interface Segment {
  readonly from: number;
  readonly to: number;
  /** The rate of events, which is 0 once no more services start. */
  readonly rate: number;
  readonly service: number;
  /** The masses, with a column for each cohort. Each part has a row for 0, 1, 2, ... events. */
  readonly records: Matrix;
  readonly events: number;
}

/** The work limit, and the doubles that all cohorts together keep. */
export interface Usage {
  readonly limit: WorkLimit;
  held: number;
}

export class Cohorts {
  /** The ends of shifts at which a mass may have a kink, as far as the cohorts have been followed. */
  readonly changes: number[] = [];
  private readonly segments: Segment[] = [];
  private shift: Shift;
  private clock: number;
  private index = 0;

  /** They are in these states at the time `start`, in shift 0. */
  constructor(
    private states: readonly Tagged[],
    private readonly start: number,
    private readonly shiftAt: (index: number) => Shift,
    private readonly speedChanges: boolean,
    private readonly usage: Usage,
  ) {
    this.shift = shiftAt(0);
    this.clock = start;
    for (const state of states) state.trim(NEGLIGIBLE);
  }

  followTo(time: number): void {
    while (this.clock < time || this.segments.length === 0) this.extend(time);
  }

  /** For each cohort, the mass whose service ever starts. */
  served(): Float64Array {
    while (this.mayStart()) this.extend(Infinity);
    return Float64Array.from(this.states, ({ values }) => values[SERVING] + values[DONE]);
  }

  /** Adds to `sums`, for each cohort, a multiple of each of its parts at this time. */
  addAt(time: number, factors: Readonly<Record<Part, number>>, sums: Float64Array): Float64Array {
    this.followTo(time);
    const { segments } = this;
    const { from, rate, service, records, events } =
      segments[firstInteger((n) => segments[n].to >= time, segments.length - 1)];
    const age = Math.max(0, time - from);
    const { first, end } = fillPoisson(WEIGHTS, rate * age, events);
    let work = 200 + 5 * (end - first);
    for (let part = 0; part < PARTS.length; part++) {
      const decays = rate === 0 && PARTS[part] === "serving";
      const factor = factors[PARTS[part]] * (decays ? Math.exp(-service * age) : 1);
      if (factor === 0) continue;
      const row = part * events;
      for (let event = first; event < end; event++) SCALED[row + event] = factor * WEIGHTS[event];
      work += addRows(sums, 0, SCALED, 0, records, row + first, row + end);
    }
    this.usage.limit.spend(work, WHAT);
    return sums;
  }

  private mayStart(): boolean {
    const { count, reneging, to } = this.shift;
    return this.states.some(({ width }) => width > 0) && (count > 0 || reneging > 0 || to < Infinity);
  }

  /** One more segment, which goes to `wanted` if it can. Their lengths at least double, so that there are few. */
  private extend(wanted: number): void {
    const { states, shift, clock, usage } = this;
    const moving = this.mayStart();
    const rate = moving ? rateOf(states, shift) : 0;
    const settled = !moving && (!this.speedChanges || states.every(({ values }) => values[SERVING] < NEGLIGIBLE));
    const length = Math.min(MOST_EVENTS / rate, Math.max(wanted - clock, clock - this.start, 1e-3 / rate));
    const to = settled ? Infinity : Math.min(shift.to, clock + length);
    const weights = moving ? eventWeights(rate * (to - clock), NEGLIGIBLE).at : CERTAIN;
    const events = weights.length;
    usage.limit.spend(workOf(states, events), WHAT);
    const records = zeros(PARTS.length * events, states.length);
    usage.held += 50 + records.data.length;
    this.states = states.map((state, cohort) => {
      const end = advanced(state, shift, rate || Infinity, weights, records, cohort);
      if (!moving && to < Infinity) serve(end, shift, to - clock);
      return end;
    });
    this.segments.push({ from: clock, to, rate, service: shift.service, records, events });
    this.clock = to;
    if (to < shift.to || to === Infinity) return;
    this.changes.push(to);
    this.shift = this.shiftAt(++this.index);
    this.states = this.states.map((state) => state.recounted(this.shift.count - shift.count));
  }
}

const CERTAIN = Float64Array.of(1);
/** Room for the weights of one reading. To allocate them would take longer than to use them. */
const [WEIGHTS, SCALED] = [0, 1].map(() => new Float64Array(PARTS.length * poissonReach(MOST_EVENTS)));

/** Writes the Poisson probabilities that are not negligible, of fewer than `most` events, and says where they lie. */
function fillPoisson(weights: Float64Array, mean: number, most: number): { first: number; end: number } {
  let first = Math.floor(mean);
  let end = first + 1;
  weights[first] = poissonMass(first, mean);
  for (let weight = weights[first]; first > 0 && weight > NEGLIGIBLE; weights[first] = weight) weight *= first-- / mean;
  for (let weight = weights[end - 1]; end < most && weight > NEGLIGIBLE; weights[end++] = weight) weight *= mean / end;
  return { first, end };
}

/** The masses after some time with the same servers. `state` is used up. */
export function later(state: Tagged, servers: Servers, duration: number, limit: WorkLimit): Tagged {
  let [now, left] = [state, duration];
  for (now.trim(NEGLIGIBLE); left > 0 && now.width > 0; ) {
    const rate = now.rateUnder(servers);
    const length = Math.min(left, MOST_UNRECORDED / rate);
    const weights = eventWeights(rate * length, NEGLIGIBLE).at;
    limit.spend(workOf([now], weights.length), WHAT);
    now = advanced(now, servers, rate, weights);
    left -= length;
  }
  serve(now, servers, left);
  return now;
}

/** The masses after a number of events that has these weights. `state` is used up. */
function advanced(
  state: Tagged,
  servers: Servers,
  rate: number,
  weights: Float64Array,
  records?: Matrix,
  column = 0,
): Tagged {
  const events = weights.length;
  const now = state.stride > 2 * state.width + 8 ? state.recounted(0) : state;
  const end = new Tagged(now.rows, now.stride - 1);
  const { values } = now;
  for (let event = 0; event < events; event++) {
    if (weights[event] > NEGLIGIBLE) end.add(now, weights[event]);
    const serving = values[SERVING];
    const started = serving + values[DONE];
    const waiting = now.step(servers, rate);
    if (records) {
      const { data, columns } = records;
      data[event * columns + column] = waiting;
      data[(events + event) * columns + column] = started;
      data[(2 * events + event) * columns + column] = serving;
    }
    if (event % 4 === 3) now.trim(NEGLIGIBLE);
  }
  end.trim(NEGLIGIBLE);
  return end;
}

/** Lets time pass in which no service starts. */
function serve({ values }: Tagged, { service }: Servers, duration: number): void {
  values[DONE] -= values[SERVING] * Math.expm1(-service * duration);
  values[SERVING] *= Math.exp(-service * duration);
}

function rateOf(states: readonly Tagged[], servers: Servers): number {
  return states.reduce((most, state) => Math.max(most, state.rateUnder(servers)), 0);
}

function workOf(states: readonly Tagged[], events: number): number {
  return states.reduce((sum, { cost }) => sum + 1500 + events * cost, 1000);
}
