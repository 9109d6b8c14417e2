/** Compares the simulated, analytic and expected values of a measure, and gives the verdict with its reason. */
import { joinReasons } from "../../reasons.js";
import type { AnalyticValue, Estimate, MeasureResult, Verdict } from "../../result.js";
import type { Expectation } from "../../scenario/model/model.js";
import { toDigits } from "../../scenario/to-digits.js";
import { confidenceInterval, type Estimator, type Interval, magnitudeOf } from "../../statistics/estimator.js";
import { hasNoUpperEnd, isTight } from "../../statistics/hypothesis-test.js";
import type { TestOutcome } from "../confirmation.js";
import type { AnalyticSide } from "./analytic-side.js";

export interface MeasureSides {
  readonly solved: AnalyticSide;
  /** The estimator, or why there is none. */
  readonly simulated: Estimator | string;
  readonly confidence: number;
  /** Why the run's interval for this measure cannot be trusted, if it cannot. */
  readonly doubts: readonly string[];
  /** Whether no run can give the measure a valid interval. */
  readonly hasNoInterval?: boolean;
  /** Present if the run missed the analytic value or bound. */
  readonly outcome?: TestOutcome;
  readonly expected?: { readonly figure: Expectation; readonly range: Interval; readonly outcome?: TestOutcome };
}

interface Judgement {
  readonly verdict: Verdict;
  readonly reason?: string;
}

export function compareSides(sides: MeasureSides): MeasureResult {
  const { solved, simulated, confidence, outcome, expected } = sides;
  if (solved.infinite) return infiniteResult(sides);
  const doubts = typeof simulated === "string" ? [] : [...sides.doubts, ...ownDoubts(simulated, confidence)];
  if (outcome?.tooNarrow || expected?.outcome?.tooNarrow)
    doubts.push("a longer run varied more than this interval allows");
  const simulation = typeof simulated === "string" ? null : estimateOf(simulated, confidence, doubts.length === 0);
  const ofAnalytic = judgeAnalytic(sides, simulation);
  const ofExpected = expected && judgeExpected(sides, expected, simulation);
  const unsimulated = typeof simulated === "string" ? simulated : "the simulation gives no finite interval";
  const reasons = [...(simulation ? doubts : [unsimulated]), solved.reason, ofAnalytic.reason, ofExpected?.reason];
  const reason = joinReasons(reasons);
  const confirmation = outcome?.confirmation ?? expected?.outcome?.confirmation;
  return {
    simulation,
    analytic: solved.analytic && withDeviation(solved.analytic, simulation),
    approximations: solved.approximations.map((value) => withDeviation(value, simulation)),
    ...(simulation && typeof simulated !== "string" && controlsOf(simulated)),
    ...(reason !== "" && { reason }),
    ...(confirmation && { confirmation }),
    ...(expected && ofExpected && { expected: { ...figureOf(expected.figure), verdict: ofExpected.verdict } }),
    verdict: ofExpected ? weaker(ofAnalytic.verdict, ofExpected.verdict) : ofAnalytic.verdict,
  };
}

/** An infinite measure has no figure on either side, and contradicts any that is expected. */
function infiniteResult({ solved: { reason }, expected }: MeasureSides): MeasureResult {
  const verdict = expected ? "disagrees" : "unchecked";
  return {
    simulation: null,
    analytic: null,
    approximations: [],
    infinite: true,
    reason,
    ...(expected && { expected: { ...figureOf(expected.figure), verdict } }),
    verdict,
  };
}

/** The verdict of a run, from those of its measures; likewise of a sweep, from its points. */
export function overallVerdict(verdicts: readonly Verdict[]): Verdict {
  return (
    (["disagrees", "agrees", "inconclusive"] as const).find((verdict) => verdicts.includes(verdict)) ?? "unchecked"
  );
}

function weaker(first: Verdict, second: Verdict): Verdict {
  return (["disagrees", "inconclusive", "agrees"] as const).find((v) => v === first || v === second) ?? "unchecked";
}

function estimateOf(estimator: Estimator, confidence: number, reliable: boolean): Estimate | null {
  const { low, high } = confidenceInterval(estimator, confidence);
  if (!Number.isFinite(low + high)) return null;
  return { estimate: estimator.value, low, high, ...(!reliable && { reliable }) };
}

function controlsOf({ controls: count, gain }: Estimator): Pick<MeasureResult, "controls"> {
  return count && gain ? { controls: { count, gain: toDigits(gain, 2) } } : {};
}

function figureOf({ estimate, low, high }: Expectation): Estimate {
  return { estimate, low, high };
}

function withDeviation(analytic: AnalyticValue, simulation: Estimate | null): AnalyticValue {
  if (analytic.kind === "exact" || !simulation || simulation.estimate === 0) return analytic;
  return { ...analytic, deviation: (analytic.value - simulation.estimate) / simulation.estimate };
}

function judgeAnalytic(sides: MeasureSides, simulation: Estimate | null): Judgement {
  const { solved, simulated, outcome } = sides;
  if (typeof simulated === "string" || !simulation) return { verdict: "unchecked" };
  const exact = solved.analytic?.kind === "exact";
  const missed = judgeOutcome(outcome, exact ? "the exact value" : "the bound");
  if (missed) return missed;
  if (sides.hasNoInterval) return { verdict: "inconclusive" };
  if (!exact) return { verdict: "unchecked", reason: whySparse(simulated, simulation) };
  if (solved.constant && simulation.reliable !== false) return { verdict: "agrees" };
  return judgeWidth(simulated, simulation);
}

function judgeExpected(
  { solved, simulated }: MeasureSides,
  { figure, range, outcome }: NonNullable<MeasureSides["expected"]>,
  simulation: Estimate | null,
): Judgement {
  const { hypothesis, analytic } = solved;
  const exact = analytic?.kind === "exact";
  if (hypothesis && (hypothesis.low > range.high || hypothesis.high < range.low)) {
    return { verdict: "disagrees", reason: `the ${exact ? "exact value" : "bound"} contradicts the expected figure` };
  }
  const vague: Judgement | undefined = isTight(figure, figure.estimate)
    ? undefined
    : { verdict: "inconclusive", reason: "the expected figure's interval is more than ±10% wide, too wide to confirm" };
  if (exact) return vague ?? { verdict: "agrees" };
  if (typeof simulated === "string" || !simulation) return { verdict: "unchecked" };
  return judgeOutcome(outcome, "the expected figure") ?? vague ?? judgeWidth(simulated, simulation);
}

function judgeOutcome(outcome: TestOutcome | undefined, subject: string): Judgement | undefined {
  if (outcome?.decision === "rejected") {
    return { verdict: "disagrees", reason: `two independent runs exclude ${subject}` };
  }
  if (outcome?.decision === "undecided") {
    return {
      verdict: "inconclusive",
      reason: `the simulated interval excludes ${subject}, but the run is not reliable enough to contradict it`,
    };
  }
  return undefined;
}

function judgeWidth(estimator: Estimator, simulation: Estimate): Judgement {
  const reason = whySparse(estimator, simulation);
  if (reason || simulation.reliable === false) return { verdict: "inconclusive", reason };
  if (isTight(simulation, magnitudeOf(estimator))) return { verdict: "agrees" };
  return { verdict: "inconclusive", reason: "the interval's half-width is more than 10% of the estimate" };
}

/** The interval of a rare event is widened until it holds, so it is reliable, but it confirms nothing. */
function whySparse({ sparse, leaveOneOut }: Estimator, { reliable }: Estimate): string | undefined {
  return sparse && leaveOneOut.length > 1 && reliable !== false
    ? "too few events were seen to confirm a value"
    : undefined;
}

/** The doubts that belong to the estimator and not to its run. */
function ownDoubts(estimator: Estimator, confidence: number): string[] {
  if (estimator.leaveOneOut.length < 2) return [];
  if (estimator.caveat) return [estimator.caveat];
  const open = "the quantile may lie beyond every value seen, so the upper end of its interval is extrapolated";
  return hasNoUpperEnd(estimator, confidence) ? [open] : [];
}
