/** The law of a chain over one pass of a schedule, or over a period in the long run. */
import { AndersonHistory } from "../../../numerics/fixed-point.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { plus, proportions, scaled, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { classRates } from "../../../scenario/model/arrival-rate.js";
import { sourceCount, streamsOf } from "../../../scenario/model/classes.js";
import { durationOf, intervalCount, spanOfSchedule } from "../../../scenario/model/schedule.js";
import type { Now } from "../../event/markov/phases/station.js";
import type { ScheduledModel } from "../scheduled.js";
import { Projection, type Rows } from "./projection.js";
import { type Observed, plainRates, type TimedRules, withUnitRates } from "./rules.js";
import type { ChainLimits } from "./size.js";

/** The change of the law over a period, beside the mass that is lost, at which it counts as periodic. */
const SETTLED = 1e-13;
const MOST_PERIODS = 3000;
/** The time after the end is doubled so often at most, until the system is empty but for this mass. */
const MOST_DOUBLINGS = 60;
const EMPTIED = 1e-13;
const WHAT = "following its Markov chain through the schedule";

/** A stretch of time with one set of values. */
export interface Span extends Observed {
  readonly duration: number;
  /** A bound on the mass that is missing or misplaced. */
  readonly cutOff: number;
  /** Whether every state that can occur has some mass, so that what has none cannot happen. */
  readonly isComplete: boolean;
}

export interface Course {
  intervals(): readonly Span[];
  /** The time after the end of one pass, until all have left. With `repeat` there is none. */
  emptying(): readonly Span[];
}

interface Pass {
  readonly spans: Span[];
  readonly end: Float64Array;
  readonly lost: number;
}

export class ChainCourse<State> implements Course {
  private readonly now: Now = { interval: 0 };
  private readonly rules: TimedRules<State>;
  private readonly projection: Projection<State>;
  /** For each interval, the first that has the same values, but for plain rates of arrival. */
  private readonly settings: Int32Array;
  private readonly rates: readonly (readonly number[] | undefined)[];

  constructor(
    private readonly model: ScheduledModel,
    rules: (now: Now) => TimedRules<State>,
    allowed: ChainLimits,
    private readonly limit: WorkLimit,
  ) {
    this.rules = rules(this.now);
    this.projection = new Projection(this.rules, allowed, limit);
    this.rates = streamsOf(model).map(plainRates);
    const { arrivals, ...rest } = withUnitRates(model);
    const lists = scheduledLists([
      arrivals,
      rest.kind === "event" ? [rest.queue, rest.server] : [rest.paths, rest.stations],
    ]);
    const first = new Map<string, number>();
    this.settings = new Int32Array(intervalCount(model.schedule)).map((_, interval) => {
      const key = JSON.stringify(lists.map((values) => values[interval]));
      if (!first.has(key)) first.set(key, interval);
      return first.get(key) as number;
    });
  }

  private readonly listed = lazyBy((_setting: number) => ({
    rows: new Map() as Rows,
    change: lazyBy((from: number) =>
      this.projection.row((visit) => this.rules.change(this.projection.state(from), visit)),
    ),
  }));

  private readonly solved = lazy((): Pass => {
    const { projection, rules, model } = this;
    const events = rules.initialEvents?.slice() ?? new Float64Array(rules.events);
    const empty = projection.row((visit) => {
      for (const [state, chance] of rules.initial) visit(state, chance);
    });
    let law = projection.jump(Float64Array.of(1), () => empty, events);
    const shares = model.classes ? proportions(Float64Array.from(classRates(model))) : [1];
    if (model.schedule.backlog > 0 && Number.isNaN(shares[0]))
      throw new Unsolved("nobody arrives, so the classes of the backlog are not known");
    const withOneMore = (from: number) =>
      projection.row((visit) => {
        for (const [classIndex, share] of shares.entries())
          if (share > 0)
            rules.addBacklog(projection.state(from), classIndex, (next, chance, own) =>
              visit(next, share * chance, own),
            );
      });
    for (let added = 0; added < model.schedule.backlog; added++) {
      this.limit.spend(20 * law.length, WHAT);
      law = projection.jump(law, withOneMore, events);
    }
    return model.schedule.repeat ? this.periodic(law) : this.pass(law, events);
  });

  intervals(): readonly Span[] {
    return this.solved().spans;
  }

  readonly emptying = lazy((): Span[] => {
    const { model, projection, rules } = this;
    if (model.schedule.repeat) return [];
    if (model.kind === "network" && streamsOf(model).some((stream) => sourceCount(stream) < Infinity))
      throw new Unsolved("its Markov chain does not follow closed customers after the end");
    let { end: law, lost } = this.solved();
    const last = this.settings.length - 1;
    // Without arrivals nothing can happen that could not in the last interval.
    const { isComplete } = this.intervals()[last];
    const [spans, closed]: [Span[], number[]] = [[], this.rates.map(() => 0)];
    for (
      let duration = durationOf(model.schedule, last), before = Infinity;
      spans.length < MOST_DOUBLINGS;
      duration *= 2
    ) {
      const left = total(law.map((mass, state) => (mass > 0 && !rules.isEmpty(projection.state(state)) ? mass : 0)));
      if (left <= EMPTIED) return spans.map((span) => ({ ...span, cutOff: lost + EMPTIED }));
      if (before <= 1e-12 * left && duration > 1e3 * spanOfSchedule(model.schedule)) break;
      const found = this.follow(law, last, closed, duration, 0.1, new Float64Array(rules.events), true);
      before = total(plus(found.end, law, -1).map(Math.abs));
      [law, lost] = [found.end, lost + found.lost];
      spans.push({ ...(found.observed as Observed), duration, cutOff: lost, isComplete });
    }
    throw new Unsolved("some customers are never served, and its Markov chain does not tell when they arrived");
  });

  /** `events` holds the mean numbers of those at the start. Without it, nothing is observed. */
  private pass(start: Float64Array, events?: Float64Array): Pass {
    const { settings, limit } = this;
    const { schedule } = this.model;
    const spans: Span[] = [];
    let [law, lost, isComplete] = [start, 0, true];
    for (let interval = 0, before = limit.remaining; interval < settings.length; interval++) {
      const [duration, own] = [
        durationOf(schedule, interval),
        (interval === 0 && events) || new Float64Array(this.rules.events),
      ];
      if (settings[interval] !== settings[this.now.interval]) this.rules.forget();
      this.now.interval = interval;
      if (interval === 0 || settings[interval] !== settings[interval - 1])
        law = this.projection.jump(law, this.listed(settings[interval]).change, own);
      const factors = this.rates.map((rates) => rates?.[interval] ?? 1);
      const found = this.follow(
        law,
        interval,
        factors,
        duration,
        duration / spanOfSchedule(schedule),
        own,
        events !== undefined,
      );
      [law, lost] = [found.end, lost + found.lost];
      isComplete &&= found.observed !== undefined && found.missesNoState();
      if (found.observed) spans.push({ ...found.observed, duration, cutOff: lost, isComplete });
      // A schedule that is far too long is given up after its first intervals.
      if (interval >= 20)
        limit.foresee((((before - limit.remaining) / (interval + 1)) * (settings.length - interval)) / 4, WHAT);
    }
    return { spans, end: law, lost };
  }

  private follow(
    start: Float64Array,
    interval: number,
    factors: readonly number[],
    duration: number,
    share: number,
    atStart: Float64Array,
    observes: boolean,
  ): { end: Float64Array; lost: number; observed?: Observed; missesNoState(): boolean } {
    const { projection } = this;
    const { rows } = this.listed(this.settings[interval]);
    const stretch = projection.advance(start, rows, factors, duration, share);
    const { end, average, lost } = stretch;
    const found = { end, lost, missesNoState: () => projection.missesNoState(start, stretch, rows, factors) };
    if (!observes) return found;
    const events = scaled(atStart, 1 / duration);
    projection.countEvents(average, rows, factors, events);
    const forEach = (visit: (state: State, share: number) => void): void => {
      this.limit.spend(1000 * rows.size + 10000, WHAT);
      for (const state of rows.keys()) if (average[state] > 0) visit(projection.state(state), average[state]);
    };
    return { ...found, observed: this.rules.observe({ forEach, cutOff: lost }, events, factors) };
  }

  /**
   * Iterates over periods from the empty system, with the extrapolation of Anderson (1965). The change over the last
   * period becomes an error by the largest ratio that an earlier distance from the result had to its own change.
   */
  private periodic(empty: Float64Array): Pass {
    const earlier: { law: Float64Array; change: number }[] = [];
    let [law, history] = [empty, new AndersonHistory(1e-9)];
    while (earlier.length < MOST_PERIODS) {
      const { end, lost } = this.pass(law);
      const [next, size] = [proportions(end), law.length];
      const residual = plus(next, law, -1);
      const change = total(residual.map(Math.abs));
      if (change <= SETTLED + lost) {
        const factor = earlier.reduce(
          (most, own) => Math.max(most, total(plus(own.law, next, -1).map(Math.abs)) / own.change),
          1,
        );
        const last = this.pass(next, new Float64Array(this.rules.events));
        const cutOff = 4 * factor * (change + last.lost);
        const isComplete =
          last.spans.every((span) => span.isComplete) && last.end.every((mass, state) => mass === 0 || next[state] > 0);
        return { ...last, spans: last.spans.map((span) => ({ ...span, cutOff, isComplete })) };
      }
      earlier.push({ law, change });
      this.limit.hold((earlier.length + 100) * next.length, WHAT);
      this.limit.spend(200 * next.length, WHAT);
      if (next.length > size) history = new AndersonHistory(1e-9);
      // Extrapolation must not put mass on a state that the last interval cannot end in.
      law = proportions(history.extrapolate(next, residual).map((mass, state) => (next[state] > 0 ? mass : 0)));
    }
    throw new Unsolved("its Markov chain did not settle into a periodic state");
  }
}

/** The values of every scheduled key in these parts of a model. */
function scheduledLists(part: unknown): (readonly unknown[])[] {
  if (typeof part !== "object" || part === null || "dist" in part) return [];
  return Object.entries(part).flatMap(([key, value]) =>
    key === "scheduled" && value ? Object.values(value) : scheduledLists(value),
  ) as unknown[][];
}
