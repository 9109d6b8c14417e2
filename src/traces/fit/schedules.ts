/** Looks for a pattern in a trace by time of day, by time of the week and over its length, and writes it as a schedule. */
import type { FitResult, RatePattern, TrafficOverTime } from "../../fit-result.js";
import { addUp } from "../../scenario/add-up.js";
import { denoise } from "../../scenario/expression/formula.js";
import { nanosecondsIn, unitOfTime } from "../../scenario/expression/units.js";
import type { Model, TraceArrivals } from "../../scenario/model/model.js";
import { durationOf, scheduleOf } from "../../scenario/model/schedule.js";
import { traceDuration } from "../../scenario/model/trace.js";
import { startAt } from "../../scenario/read/schedule/labels.js";
import { clockIn, SECONDS_A_DAY as DAY } from "../../scenario/text/clock.js";
import type { Mapping } from "../../scenario/text/plain.js";
import type { FitCandidate } from "./candidates.js";
import { arrivalsBetween, intervalsTouched, type RateGrid, type RateProfile, rateProfile } from "./rate-changes.js";
import { roundParameter } from "./rounding.js";

/** `customers` arrive in one pass or period. */
type Scheduled = FitCandidate & { readonly customers: number };

interface ClockGrid extends RateGrid {
  /** The step as a scenario writes it. */
  readonly written: string;
  readonly period: RatePattern["period"];
  /** As in `TrafficOverTime`. */
  readonly start: number | null;
}

/** Round steps, ascending. Those below a day divide it. */
const STEPS = Object.entries({
  us: [1, 2, 5, 10, 20, 50, 100, 200, 500],
  ms: [1, 2, 5, 10, 20, 50, 100, 200, 500],
  s: [1, 2, 5, 10, 15, 30],
  min: [1, 2, 5, 10, 15, 20, 30],
  h: [1, 2, 3, 4, 6, 12],
  d: [1, 2, 7, 14, 28, 91, 364],
}).flatMap(([unit, counts]) =>
  counts.map((count) => ({ written: count + unit, seconds: (count * nanosecondsIn(unit)) / 1e9 })),
);
const PERIODS = { day: DAY, week: 7 * DAY };
/** A trace must span this many periods to show that they repeat. Two days of office hours span only a day and a third. */
const LEAST_PERIODS = { day: 1.25, week: 1.5 };
const MOST_INTERVALS = 200;
/** A change that does not repeat is a pattern if so few intervals explain this share of it. */
const [MOST_SLOW_INTERVALS, SLOW_SHARE] = [24, 0.5];
/** The test needs this many arrivals in an average interval. */
const LEAST_COUNT = 8;
/** The chance that Poisson arrivals show any pattern, shared among all the grids that are tested. */
const FALSE_ALARM = 0.002;

export function fitSchedules(
  model: Model,
  trace: TraceArrivals,
): Pick<FitResult, "patterns" | "overTime"> & { scheduled: Scheduled[] } {
  const grids = gridsFor(model, trace);
  const isFine = (grid: ClockGrid, least: number): boolean =>
    (grid.cycle ?? intervalsTouched(trace, grid)) <= Math.min(MOST_INTERVALS, trace.times.length / least);
  const tested = grids
    .filter((grid) => isFine(grid, LEAST_COUNT) && (grid.cycle ?? intervalsTouched(trace, grid)) > 1)
    .map((grid) => rateProfile(trace, grid));
  const isPlain = ({ chance }: RateProfile): boolean => chance * tested.length < FALSE_ALARM;
  // A richer pattern counts only if it describes the trace better than the simpler ones.
  const found: RateProfile<ClockGrid>[] = [];
  for (const period of ["day", "week", null]) {
    const own = tested.filter(({ grid }) => grid.period === period).sort((a, b) => b.score - a.score);
    if (own.some(isPlain) && found.every(({ score }) => own[0].score > score)) found.push(own[0]);
  }
  // Changes that show mostly in short intervals are bursts. A schedule can copy them, but they are no pattern.
  const isSlow = ({ explained }: RateProfile): boolean =>
    tested.some(
      (own) =>
        !own.grid.period &&
        own.counts.length <= MOST_SLOW_INTERVALS &&
        isPlain(own) &&
        own.explained >= SLOW_SHARE * explained,
    );
  const patterns = found
    .filter((own) => own.grid.period || isSlow(own))
    .map(({ grid: { period, written }, rates }) => ({
      period,
      step: written,
      lowestRate: Math.min(...rates),
      highestRate: Math.max(...rates),
    }));
  const shown = grids.find((grid) => !grid.period && isFine(grid, LEAST_COUNT)) ?? grids[grids.length - 1];
  const hasOwn = Object.keys(scheduleOf(model)?.values ?? {}).length > 0;
  const usable = model.kind === "event" || model.kind === "network" ? found : [];
  if (hasOwn && usable.length > 0)
    return { patterns, overTime: overTime(trace, shown, []), scheduled: [withinOwnSchedule(model, trace)] };
  return { patterns, overTime: overTime(trace, shown, usable), scheduled: usable.map((own) => asSchedule(model, own)) };
}

/** Each begins at a whole step on the clock of the trace or, with a period, at midnight. */
function gridsFor(model: Model, trace: TraceArrivals): ClockGrid[] {
  const unit = nanosecondsIn(unitOfTime(model.scenario)) / 1e9;
  const isStretched = Object(model.scenario.arrivals).rate !== undefined;
  const clock = isStretched ? undefined : clockOf(model);
  const first = clock ?? trace.start * unit;
  const gridOf = ({ written, seconds }: (typeof STEPS)[number], period: RatePattern["period"]): ClockGrid => {
    const whole = period ? DAY : Math.min(seconds, DAY);
    const lead = first % whole;
    return {
      written,
      period,
      step: denoise(seconds / unit),
      lead: lead / unit,
      start: clock === undefined ? null : clock - lead,
      ...(period && { cycle: Math.round(PERIODS[period] / seconds) }),
    };
  };
  // Counts tell nothing of the rate within their intervals.
  const shortest = trace.intervals?.lengths.reduce((a, b) => Math.min(a, b)) ?? 0;
  const steps = STEPS.filter(({ seconds }) => seconds >= (shortest / trace.ticksPerUnit) * unit * (1 - 1e-9));
  const periods = (["day", "week"] as const).filter(
    (period) => !isStretched && traceDuration(trace) * unit >= LEAST_PERIODS[period] * PERIODS[period],
  );
  return [
    ...periods.flatMap((period) => steps.filter(({ seconds }) => seconds <= DAY).map((step) => gridOf(step, period))),
    ...(steps.length > 0 ? steps : STEPS).map((step) => gridOf(step, null)),
  ];
}

/** When the trace begins on the log's own clock, in seconds since 1970 or since midnight, if it has a clock. */
function clockOf({ traceSummary }: Model): number | undefined {
  const [, date, time] = /^(?:(\d{4}-\d\d-\d\d) ?)?(.*?)(?: UTC)?$/s.exec(traceSummary?.first ?? "") as string[];
  if (!date) return time.includes(":") ? clockIn(time) : undefined;
  return Date.parse(date) / 1000 + (clockIn(time) ?? 0);
}

function nameOf({ period, written }: ClockGrid): string {
  return `${period ? { day: "daily schedule", week: "weekly schedule" }[period] : "schedule"}, steps of ${written}`;
}

/** A name for the scheduled value that the scenario does not use yet. */
function freeName({ scenario: { arrivals, ...rest } }: Model): string {
  const text = JSON.stringify(rest);
  let name = "demand";
  for (let number = 2; text.includes(name); number++) name = `demand${number}`;
  return name;
}

function asSchedule(model: Model, { grid, counts }: RateProfile<ClockGrid>): Scheduled {
  const { written, start, period } = grid;
  const name = freeName(model);
  const schedule = {
    step: written,
    ...(start !== null && { start: startAt(start, start >= DAY && period !== "day").replace(/(:\d\d):00$/, "$1") }),
    ...(period && { repeat: true }),
    values: { [name]: counts.map(roundParameter) },
  };
  const customers = addUp(counts);
  return { name: nameOf(grid), arrivals: { process: "poisson", rate: `${name} / ${written}` }, schedule, customers };
}

/** A scenario that already has a schedule, such as of its servers, keeps its intervals and gains a rate for each. */
function withinOwnSchedule(model: Model, trace: TraceArrivals): Scheduled {
  const [name, own, written] = [freeName(model), scheduleOf(model), model.scenario.schedule as Mapping];
  const rates = own?.labels.map((_, interval) => {
    const [from, length] = [own.bounds[interval] - trace.start, durationOf(own, interval)];
    return roundParameter(arrivalsBetween(trace, from, from + length) / length);
  });
  return {
    name: "schedule, in the scenario's steps",
    arrivals: { process: "poisson", rate: name },
    schedule: { ...written, values: { ...(written.values as Mapping), [name]: rates } },
    customers: trace.times.length,
  };
}

function overTime(trace: TraceArrivals, shown: ClockGrid, profiles: RateProfile<ClockGrid>[]): TrafficOverTime {
  const { start, step, lead } = shown;
  const starts = Array.from({ length: intervalsTouched(trace, shown) }, (_, interval) => interval * step - lead);
  const expected = profiles.map((profile) => [
    nameOf(profile.grid),
    starts.map((from) => roundParameter(Math.max(0, expectedBy(profile, from + step) - expectedBy(profile, from)))),
  ]);
  const counts = starts.map((from) => arrivalsBetween(trace, from, from + step));
  return { start, step, counts, expected: Object.fromEntries(expected) };
}

/** The arrivals that a profile expects from its beginning until `time` after the first arrival. */
function expectedBy({ grid: { step, lead, cycle }, counts }: RateProfile, time: number): number {
  const steps = (time + lead) / step;
  const cycles = cycle ? Math.floor(steps / cycle) : 0;
  const rest = steps - cycles * counts.length;
  return counts.reduce((sum, count, i) => sum + count * (cycles + Math.min(1, Math.max(0, rest - i))), 0);
}
