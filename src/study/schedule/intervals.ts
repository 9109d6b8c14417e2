/** Compares the two sides in each interval of a schedule. Nothing but the result is kept of an interval. */
import type { Answers } from "../../analytic/solver.js";
import type { IntervalResult, MeasureResult } from "../../result.js";
import { variablesOf } from "../../scenario/expression/formula.js";
import type { Measure } from "../../scenario/measures/measure.js";
import type { Model } from "../../scenario/model/model.js";
import { scheduleOf } from "../../scenario/model/schedule.js";
import type { Hypothesis, Tested } from "../confirmation.js";
import { type Doubt, intervalDoubts } from "../reliability.js";
import { type AnalyticSide, analyticSide } from "../result/analytic-side.js";
import { compareSides, type MeasureSides } from "../result/compare.js";
import { simulatedSide } from "../result/simulated-side.js";
import type { Run } from "../run.js";
import { tailsOf } from "../tails/network.js";
import { scheduledValues } from "./passes.js";
import { ScheduleRun } from "./run.js";

const NO_MEANING = "it has no meaning in this interval";
const NOTHING_SEEN = "the simulation saw nothing to measure it on in this interval";

/** The exact values and bounds of all intervals, in their order. */
export function intervalHypotheses(model: Model, answers: Answers): Hypothesis[] {
  return (answers.intervals ?? []).flatMap((_, interval) =>
    [...solvedIn(model, answers, interval)].flatMap(([measure, { hypothesis }]) =>
      hypothesis ? { measure, interval, low: hypothesis.low, high: hypothesis.high } : [],
    ),
  );
}

/** Undefined without a schedule. `run` may be the reason why there is none, and `doubts` are those of the whole. */
export function intervalResults(
  model: Model,
  answers: Answers,
  run: Run | string,
  doubts: readonly Doubt[],
  outcomes: Tested["outcomes"] = new Map(),
): IntervalResult[] | undefined {
  const schedule = scheduleOf(model);
  const missed = new Map([...outcomes].map(([{ interval, measure }, outcome]) => [`${interval} ${measure}`, outcome]));
  return schedule?.labels.map((label, interval) => {
    const solved = solvedIn(model, answers, interval);
    const own = run instanceof ScheduleRun ? run.inInterval(interval) : undefined;
    const all = own ? [...doubts, ...intervalDoubts(own)] : [];
    const blanks = new Set<string>();
    const blank = ({ name }: Measure, reason: string): MeasureResult => {
      blanks.add(name);
      return { simulation: null, analytic: null, approximations: [], meaningless: true, reason, verdict: "unchecked" };
    };
    const compared = (measure: Measure): MeasureResult => {
      const lacking = measure.type === "derived" && variablesOf(measure.formula).find((name) => blanks.has(name));
      if (lacking) return blank(measure, `it uses ${lacking}, which has no value in this interval`);
      const sides: MeasureSides = {
        solved: solved.get(measure.name) as AnalyticSide,
        ...simulatedSide(measure, own ?? run, all),
        confidence: model.run.confidence,
        outcome: missed.get(`${interval} ${measure.name}`),
      };
      const answer = answers.intervals?.[interval][measure.name];
      if (!answer?.meaningless)
        return own?.exposure(measure) === 0 && !answer?.exact ? blank(measure, NOTHING_SEEN) : compareSides(sides);
      const { simulation } = compareSides(sides);
      const found = blank(measure, answer.reason ?? NO_MEANING);
      const reason = `the simulation has a value, but the solver finds none: ${found.reason}`;
      return simulation ? { ...found, simulation, reason, verdict: "disagrees" } : found;
    };
    return {
      label,
      from: schedule.bounds[interval],
      to: schedule.bounds[interval + 1],
      parameters: scheduledValues(model, interval),
      measures: Object.fromEntries(model.measures.map((measure) => [measure.name, compared(measure)])),
    };
  });
}

/** Where nothing was solved, as for a trace, the answers for the whole hold only the reason. */
function solvedIn(model: Model, { measures, intervals }: Answers, interval: number): Map<string, AnalyticSide> {
  return analyticSide(
    model.measures,
    intervals?.[interval] ?? measures,
    tailsOf(model),
    scheduledValues(model, interval),
  );
}
