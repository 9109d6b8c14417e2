/** The span of a schedule in words. */
import type { Result } from "../../result.js";
import { Fault } from "../../scenario/error.js";
import { nanosecondsIn, UNITS, unitOfTime } from "../../scenario/expression/units.js";
import { significant } from "../digits.js";
import { counted } from "../text.js";

export type Course = "pass" | "period" | "replay";

/** Longest first. */
const SPAN_UNITS = ["days", "h", "min", "s", "ms", "us", "ns"];

export function courseOf({ scenario }: Result): Course {
  if (Object(scenario.schedule).repeat === true) return "period";
  return Object(scenario.arrivals).process === "trace" ? "replay" : "pass";
}

/** The length of a pass or a period, in the scenario's unit. */
export function spanOf({ intervals = [] }: Result): number {
  return intervals[intervals.length - 1].to - intervals[0].from;
}

/** The nanoseconds in the scenario's unit. A saved result may name any unit, and then it is NaN. */
export function unitLength({ scenario }: Pick<Result, "scenario">): number {
  try {
    return nanosecondsIn(unitOfTime(scenario));
  } catch (error) {
    if (error instanceof Fault) return Number.NaN;
    throw error;
  }
}

/** The longest unit of which the span has a few, and the factor that turns the scenario's times into it. */
export function spanUnit(result: Result): { unit: string; factor: number } {
  const units = SPAN_UNITS.map((unit) => ({ unit, factor: unitLength(result) / (UNITS.get(unit) as number) }));
  const fitting = units.find(({ unit, factor }) => spanOf(result) * factor >= (unit === "days" ? 3 : 2));
  return fitting ?? { unit: unitOfTime(result.scenario), factor: 1 };
}

/** `One pass of 2.5 h in 5 intervals, from empty.` Empty without a schedule. */
export function spanSentence(result: Result): string {
  const { intervals, scenario } = result;
  if (!intervals) return "";
  const { unit, factor } = spanUnit(result);
  const span = `${significant(spanOf(result) * factor, 4)} ${unit} in ${counted(intervals.length, "interval")}`;
  const { backlog } = Object(scenario.schedule);
  return {
    pass: `One pass of ${span}, from ${backlog ? `a backlog of ${backlog}` : "empty"}.`,
    period: `A period of ${span}, repeated for ever.`,
    replay: `A replay of ${span}.`,
  }[courseOf(result)];
}
