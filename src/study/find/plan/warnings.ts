/** Says, with the names of the intervals, why a search has no plan or what its plan leaves open. */
import type { ScheduledModel } from "../../../analytic/schedule/scheduled.js";
import { writtenValue } from "../../../point.js";
import type { IntervalResult, Point } from "../../../result.js";
import type { Goal } from "../../../scenario/design/goal.js";
import type { Measure } from "../../../scenario/measures/measure.js";
import { queuesOf, subjectOf } from "../../../scenario/model/network.js";
import { listed } from "../../../scenario/text/wording.js";

const MOST_NAMED = 5;
const REMEDY = "A larger run.budget, a finer run.precision or a longer run.length may decide it.";

/** `isTop` says whether the point has the end of each range in every interval. */
export function whyNoPlan(
  point: Point,
  { conditions, objective }: Goal,
  keys: readonly string[],
  isTop: boolean,
): string[] {
  const { intervals, reason } = point;
  const limits = keys.map((key) => `${key} = ${writtenValue(point, key, [point.parameters[key]].flat()[0])}`);
  const subject = isTop
    ? `Even with ${limits.join(" and ")} in every interval,`
    : "In the nearest plan that was found,";
  if (!intervals) return point.error ? [] : [`${subject} there is no periodic state: ${reason}`];
  const lines = conditions.flatMap(({ text }, target) => {
    const [missed, open] = [false, null].map((met) => intervals.filter(({ targets }) => targets?.[target].met === met));
    if (missed.length > 0) return `${subject} ${text} is missed ${at(missed)}. Widen the range, or ease the target.`;
    if (open.length === 0 || point.feasible === false) return [];
    return `The figures do not decide whether the plan meets ${text} ${at(open)}. ${REMEDY}`;
  });
  return lines.length > 0 ? lines : [`The plan meets the targets, but ${objective.text} has no reliable value there.`];
}

/** `model` is that of the plan, and `measures` are those that its goal needs. */
export function strandedWarning(model: ScheduledModel, measures: readonly Measure[]): string[] {
  const uses = (...names: string[]): boolean => measures.some((own) => names.includes(subjectOf(own)?.name ?? ""));
  const servers = queuesOf(model).map(({ server }) => server);
  const closes = !model.schedule.repeat && servers.some(({ scheduled }) => scheduled?.count?.at(-1) === 0);
  if (!closes || !uses("wait", "delay", "totalDelay", "slowdown") || uses("loss", "abandonment")) return [];
  return [
    "The plan ends without servers. Whoever is left then is never served, and so counts in no wait or delay. Add a target on loss, or start the range at 1.",
  ];
}

export function planWarnings({ intervals = [], objective }: Point, goal: Goal, undecided: readonly number[]): string[] {
  const open = undecided.map((index) => intervals[index]);
  return [
    open.length > 0 && `The figures do not decide whether the plan could go a step further ${at(open)}. ${REMEDY}`,
    objective?.source === "simulation" &&
      `${goal.objective.text} is simulated, so a plan that differs by a step may be as good.`,
  ].filter((warning) => warning !== false);
}

function at(intervals: readonly IntervalResult[]): string {
  const labels = intervals.map(({ label }) => label);
  return `in the interval${intervals.length > 1 ? "s" : ""} ${listed(labels, MOST_NAMED)}`;
}
