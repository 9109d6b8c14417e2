/** The two sides of each measure, joined under a verdict. */
import type { AnalyticValue, Estimate, MeasureResult, Verdict } from "../result.js";
import type { Expectation } from "../scenario/model/model.js";
import { type Estimator, interval, type Range } from "../statistics/estimator.js";
import { isOpen, isTight, isWellFounded } from "../statistics/verdict.js";
import type { Solved } from "./analytic-side.js";
import type { Ruling } from "./trial.js";

export interface Evidence {
  readonly solved: Solved;
  /** The estimator, or why there is none. */
  readonly simulated: Estimator | string;
  readonly confidence: number;
  /** Present if the run missed the analytic value or bound. */
  readonly ruling?: Ruling;
  readonly expected?: { readonly figure: Expectation; readonly range: Range; readonly ruling?: Ruling };
}

interface Judgement {
  readonly verdict: Verdict;
  readonly reason?: string;
}

export function compare(evidence: Evidence): MeasureResult {
  const { solved, simulated, confidence, ruling, expected } = evidence;
  const simulation = typeof simulated === "string" ? null : estimateOf(simulated, confidence);
  const own = judgeAnalytic(evidence, simulation);
  const foreign = expected && judgeExpected(evidence, expected, simulation);
  const unsimulated = typeof simulated === "string" ? simulated : "its interval has no finite ends";
  const reasons = [simulation ? undefined : unsimulated, solved.reason, own.reason, foreign?.reason];
  const reason = [...new Set(reasons.filter((text) => text !== undefined))].join("; ");
  const confirmation = ruling?.confirmation ?? expected?.ruling?.confirmation;
  return {
    simulation,
    analytic: solved.analytic && withDeviation(solved.analytic, simulation),
    approximations: solved.approximations.map((value) => withDeviation(value, simulation)),
    ...(reason !== "" && { reason }),
    ...(confirmation && { confirmation }),
    ...(expected && foreign && { expected: { ...figureOf(expected.figure), verdict: foreign.verdict } }),
    verdict: foreign ? weaker(own.verdict, foreign.verdict) : own.verdict,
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

function estimateOf(estimator: Estimator, confidence: number): Estimate | null {
  const { low, high } = interval(estimator, confidence);
  return Number.isFinite(low + high) ? { estimate: estimator.value, low, high } : null;
}

function figureOf({ estimate, low, high }: Expectation): Estimate {
  return { estimate, low, high };
}

function withDeviation(analytic: AnalyticValue, simulation: Estimate | null): AnalyticValue {
  if (analytic.kind === "exact" || !simulation || simulation.estimate === 0) return analytic;
  return { ...analytic, deviation: (analytic.value - simulation.estimate) / simulation.estimate };
}

function judgeAnalytic(evidence: Evidence, simulation: Estimate | null): Judgement {
  const { solved, simulated, confidence, ruling } = evidence;
  if (typeof simulated === "string" || !simulation) return { verdict: "unchecked" };
  const exact = solved.analytic?.kind === "exact";
  const missed = judgeRuling(ruling, exact ? "the exact value" : "the bound");
  if (missed) return missed;
  if (!exact) return { verdict: "unchecked", reason: shortage(simulated, confidence) };
  if (solved.constant) return { verdict: "agrees" };
  return judgeWidth(simulated, simulation, confidence);
}

function judgeExpected(
  { solved, simulated, confidence }: Evidence,
  { figure, range, ruling }: NonNullable<Evidence["expected"]>,
  simulation: Estimate | null,
): Judgement {
  const { claim, analytic } = solved;
  const exact = analytic?.kind === "exact";
  if (claim && (claim.low > range.high || claim.high < range.low)) {
    return { verdict: "disagrees", reason: `the ${exact ? "exact value" : "bound"} contradicts the expected figure` };
  }
  const vague: Judgement | undefined = isTight(figure, figure.estimate)
    ? undefined
    : { verdict: "inconclusive", reason: "the expected figure's interval is too wide to confirm" };
  if (exact) return vague ?? { verdict: "agrees" };
  if (typeof simulated === "string" || !simulation) return { verdict: "unchecked" };
  return judgeRuling(ruling, "the expected figure") ?? vague ?? judgeWidth(simulated, simulation, confidence);
}

function judgeRuling(ruling: Ruling | undefined, subject: string): Judgement | undefined {
  if (ruling?.outcome === "contradicted") {
    return { verdict: "disagrees", reason: `two independent runs exclude ${subject}` };
  }
  if (ruling?.outcome === "doubtful") {
    return { verdict: "inconclusive", reason: `the simulation misses ${subject}, but is too short to decide` };
  }
  return undefined;
}

function judgeWidth(estimator: Estimator, simulation: Estimate, confidence: number): Judgement {
  const reason = shortage(estimator, confidence);
  if (reason) return { verdict: "inconclusive", reason };
  if (isTight(simulation, simulation.estimate)) return { verdict: "agrees" };
  return { verdict: "inconclusive", reason: "the interval is wider than 10% of the value" };
}

function shortage(estimator: Estimator, confidence: number): string | undefined {
  if (estimator.leaveOneOut.length < 2 || isWellFounded(estimator, confidence)) return undefined;
  if (estimator.caveat) return estimator.caveat;
  return isOpen(estimator, confidence)
    ? "the quantile may lie beyond every value seen, so the end of its interval is extrapolated"
    : "too few events were seen";
}
