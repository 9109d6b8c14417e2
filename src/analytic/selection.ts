import { attempt, lazyBy } from "../numerics/lazy.js";
import { OverWorkLimit, Unsolved, type WorkLimit } from "../numerics/work-limit.js";
import { CATALOGUE } from "../scenario/measures/catalogue.js";
import { type Measure, momentOrderOf, type Quantity, type WorkCondition } from "../scenario/measures/measure.js";
import { unaccepted } from "../scenario/model/features.js";
import type { EventModel, Model, Schedule } from "../scenario/model/model.js";
import { durationOf, scheduleOf, spanOfSchedule } from "../scenario/model/schedule.js";
import { eventRoutes, type Route } from "./event/classes/routes.js";
import { withLoadError } from "./shared/conditioning.js";
import { checkedMoment, secondMoment } from "./shared/raw-moments.js";
import { figureOf } from "./shared/reading.js";
import { tabulate } from "./shared/table.js";
import { INFINITE } from "./shared/values.js";
import type { Answer, ExactResults, Law, LawAnswer, Solution, Solver, Value } from "./solver.js";
import { Meaningless, solutionBy } from "./solver.js";

/** A value is exact only if its error is at most this share of it. */
const ACCURACY = 1e-4;
/** A figure whose error is at most this share of its usual size is too small to resolve, and is given as a bound. */
const NEGLIGIBLE = 1e-12;
/** A figure that came out as 0 is taken to be 0 if its error is at most this share, the precision of a double. */
const TRUNCATED = Number.EPSILON;
/** Any figure is exact if its error is this small, since doubles hold little below it. */
const UNDERFLOW = 1e-250;
/** Likewise for a correlation, whose scale is 1 however small it is. */
const CORRELATION_ERROR = 1e-7;
/** Up to this condition number, the error that every solver allows for rounding covers that of the load. */
const HARMLESS_CONDITION = 20;

const MEAN_DELAY: Measure = {
  type: "mean",
  quantity: { key: "delay", name: "delay", integerValued: false },
  name: "delay.mean",
  named: false,
};

interface Candidate {
  readonly method: string;
  readonly byTrigger?: true;
  readonly solution: Solution;
  readonly law: (quantity: Quantity) => Law | undefined;
}

type Failure = Pick<Answer, "reason" | "overWorkLimit" | "meaningless">;

type Found<T> = { readonly result: T; readonly method: string } | ({ readonly result?: undefined } & Failure);

/** The solvers that apply to one model. Each measure is asked of the cheapest, and of the next if that one fails. */
export class SolverSelection implements ExactResults {
  private constructor(
    private readonly candidates: readonly Candidate[],
    private readonly refusals: readonly Unsolved[],
    private readonly limit: WorkLimit,
    private readonly schedule?: Schedule,
    /** For an interval of a schedule: its number, and the selection for the whole schedule. */
    private readonly part?: { readonly interval: number; readonly whole: SolverSelection },
  ) {}

  /** `condition` is the factor by which the figures magnify a relative error of the load. */
  static of<M extends Model>(
    model: M,
    solvers: readonly Solver<M>[],
    limit: WorkLimit,
    condition = 1,
  ): SolverSelection {
    const [candidates, refusals]: [Candidate[], Unsolved[]] = [[], []];
    for (const solver of solvers)
      for (const solve of routesOf(solver, model)) {
        const found = attempt(() => solve(limit), refusals);
        if (typeof found === "string") refusals.push(new Unsolved(found));
        else if (found) {
          const magnifies = condition > HARMLESS_CONDITION && !solver.wellConditioned;
          const candidate = candidateOf(solver.method, magnifies ? withLoadError(found, condition) : found);
          candidates.push({ ...candidate, byTrigger: solver.byTrigger });
        }
      }
    candidates.sort((a, b) => a.solution.cost - b.solution.cost);
    if (candidates.length === 0 && solvers.length > 0) {
      const unknown = solvers
        .map((solver) => unaccepted(solver, model))
        .reduce((a, b) => a.filter((one) => b.includes(one)));
      if (unknown.length > 0) refusals.push(new Unsolved(`no exact method accounts for ${unknown.join(", ")}`));
    }
    return new SolverSelection(candidates, refusals, limit, scheduleOf(model));
  }

  /** The same solvers, for one interval of a schedule. */
  inInterval(interval: number): SolverSelection {
    const candidates: Candidate[] = [];
    for (const { method, solution } of this.candidates) {
      const own = solution.inInterval?.(interval);
      if (own) candidates.push(candidateOf(method, own));
    }
    return new SolverSelection(candidates, this.refusals, this.limit, this.schedule, { interval, whole: this });
  }

  get alwaysVaries(): boolean {
    return this.candidates.some(({ solution }) => solution.alwaysVaries);
  }

  law(quantity: Quantity): Law | undefined {
    return this.first((candidate) => candidate.law(quantity), quantity).result;
  }

  moment(quantity: Quantity, type: "mean" | "variance"): Value | undefined {
    return this.figure({ type, quantity, name: `${quantity.key}.${type}`, named: false }).exact;
  }

  /** The exact value or, for a figure too small to resolve, a bound. */
  figure(measure: Measure): Answer {
    const isProbability = measure.type === "probability" || (measure.type === "scalar" && measure.scalar.fraction);
    const isCorrelation =
      measure.type === "autocorrelation" || (measure.type === "scalar" && measure.scalar.name === "lineCorrelation");
    // The length of a period may only seem infinite, because the system hardly ever empties.
    const mayOverflow = !("quantity" in measure) || /Period$|^cycle$/.test(measure.quantity.name);
    const rough: (Value & { method: string })[] = [];
    const found = this.first(
      (candidate) => {
        const figure = read(candidate, measure, this.limit);
        if (!figure) return undefined;
        if (figure.value === Infinity && mayOverflow) throw new Unsolved("it is infinite");
        // No other solver is asked, since one that truncates would give a finite number.
        if (figure.value === Infinity) return figure;
        if (!Number.isFinite(figure.value + figure.error)) throw new Unsolved("the computation gave no number");
        if (isProbability && Math.abs(figure.value - 0.5) > 0.5 + figure.error + 1e-9)
          throw new Unsolved("the computation gave no probability");
        if ("quantity" in measure && !isCorrelation && !isProbability && figure.value + figure.error < 0)
          throw new Unsolved("the computation gave a negative number");
        if (isAccurate(figure) || (isCorrelation && figure.error <= CORRELATION_ERROR)) return figure;
        rough.push({ ...figure, method: candidate.method });
        throw new Unsolved(inaccuracy(figure));
      },
      "quantity" in measure ? measure.quantity : undefined,
    );

    const exactly = ({ value, error }: Value, method: string): Answer => ({
      exact: { value: isProbability ? Math.min(1, Math.max(0, value)) : value, error, method },
      approximations: [],
    });
    if (found.result?.value === Infinity) return { approximations: [], reason: "it is infinite", infinite: true };
    if (found.result) return exactly(found.result, found.method);
    const [best] = rough.sort((a, b) => a.error - b.error);
    const refused = { approximations: [], ...found };
    if (!best) return refused;
    if (best.error <= UNDERFLOW) return exactly(best, best.method);
    const { value, error, method } = best;
    const { size, isOwn } = isProbability ? { size: 1, isOwn: false } : this.sizeOf(measure);
    if (error > (isProbability ? ACCURACY : NEGLIGIBLE * size)) return refused;
    // The variance of a constant is a difference, of which rounding leaves something. Any other 0 is an empty sum.
    if (!isProbability && (isOwn ? value <= error : value === 0 && error <= TRUNCATED * size))
      return exactly({ value: 0, error: error + Math.abs(value) }, method);
    const atMost = Math.max(0, value) + error;
    const what = isProbability ? "probabilities" : "it";
    return {
      approximations: [{ value: atMost, kind: "upper-bound", method }],
      reason: `it is too small for this method, which resolves ${what} to ${error.toPrecision(2)}`,
      atMost,
    };
  }

  /**
   * The size against which the error of a figure near 0 is judged, so that the unit of time has no say. A variance has
   * its own, the square of the mean, unless that is near 0 too. A rate under a schedule is set against one customer in the
   * time that it covers, and other times and rates against the mean delay.
   */
  private sizeOf(measure: Measure): { size: number; isOwn: boolean } {
    const order = momentOrderOf(measure) || 1;
    const quantity = "quantity" in measure ? measure.quantity : undefined;
    const mean = quantity && order > 1 ? this.moment(quantity, "mean")?.value : 0;
    if (mean) return { size: mean ** order, isOwn: measure.type === "variance" };
    const unit = CATALOGUE.get((measure.type === "scalar" ? measure.scalar : quantity)?.name ?? "")?.unit;
    if ((unit !== "time" && unit !== "rate") || quantity?.integerValued) return { size: 1, isOwn: false };
    const { schedule, part } = this;
    if (unit === "rate" && schedule)
      return { size: 1 / (part ? durationOf(schedule, part.interval) : spanOfSchedule(schedule)), isOwn: false };
    const delay = (part?.whole ?? this).first((candidate) => {
      const found = read(candidate, MEAN_DELAY, this.limit);
      return found && found.value > 0 && found.value < Infinity && isAccurate(found) ? found : undefined;
    }).result;
    return { size: delay ? delay.value ** (unit === "time" ? order : -order) : 0, isOwn: false };
  }

  table(quantity: Quantity): Omit<LawAnswer, "approximations"> {
    const found = this.first((candidate) => {
      const law = candidate.law(quantity);
      return law && tabulate(law.unrefined?.() ?? law, quantity.integerValued);
    }, quantity);
    return found.result ? { table: found.result } : found;
  }

  private readonly ofWork = lazyBy(
    (condition: WorkCondition): Candidate[] =>
      this.candidates.flatMap(({ method, solution }) => {
        const own = solution.ofWork?.(condition);
        return own ? candidateOf(method, own) : [];
      }),
    ({ relation, size }) => relation + size,
  );

  private first<T extends object>(ask: (candidate: Candidate) => T | undefined, quantity?: Quantity): Found<T> {
    const failures: Unsolved[] = [];
    const candidates = quantity?.work ? this.ofWork(quantity.work) : this.candidates;
    for (const candidate of candidates) {
      if (quantity?.trigger && !candidate.byTrigger) continue;
      const result = attempt(() => ask(candidate), failures);
      if (result) return { result, method: candidate.method };
      const last = failures.at(-1);
      if (last instanceof Meaningless) return { reason: last.message, meaningless: true };
    }
    const limits = quantity ? candidates.flatMap(({ solution }) => solution.whyNot?.(quantity) ?? []) : [];
    const messages = (errors: readonly Unsolved[]): string[] => errors.map(({ message }) => message);
    const reasons = [...new Set([...messages(failures), ...limits, ...messages(this.refusals)])];
    const reason = reasons.slice(0, 3).join("; ") || "no exact method gives this measure for this system";
    return failures.some((error) => error instanceof OverWorkLimit) ? { reason, overWorkLimit: true } : { reason };
  }
}

export function isAccurate({ value, error }: Value): boolean {
  return error <= ACCURACY * Math.abs(value);
}

/** Whether a count, or a time in slots, came out as 0 with no error to speak of. */
export function isPlainZero({ value, error }: Value): boolean {
  return value === 0 && error <= TRUNCATED;
}

/** The reason for giving no figure that is not accurate. */
export function inaccuracy({ error }: Value): string {
  return `its numerical error, ${error.toPrecision(2)}, is not small against its value`;
}

function candidateOf(method: string, solution: Solution): Candidate {
  const law = lazyBy(
    (quantity: Quantity) => solution.law?.(quantity),
    ({ key }) => key,
  );
  return { method, solution, law };
}

/** What `eventRoutes` derives from a solution rests on a steady state, so a solver of schedules stands alone. */
function routesOf<M extends Model>(solver: Solver<M>, model: M): Route[] {
  return model.kind === "event" && !model.schedule
    ? eventRoutes(solver as Solver<Model> as Solver<EventModel>, model)
    : [(limit) => solutionBy(solver, model, limit)];
}

function read(candidate: Candidate, measure: Measure, limit: WorkLimit): Value | undefined {
  const { solution, law: lawOf } = candidate;
  if (measure.type === "derived") return undefined;
  if (measure.type === "scalar") return solution.scalar?.(measure.scalar);
  if (measure.type === "autocorrelation") return solution.autocorrelation?.(measure.quantity, measure.lag);
  if (measure.type === "moment") return readMoment(candidate, measure, limit);
  const isMoment = measure.type === "mean" || measure.type === "variance";
  const moment = isMoment ? solution.moment?.(measure.quantity, measure.type) : undefined;
  // About an infinite mean the variance is infinite too, though its formula gives Infinity - Infinity.
  if (isMoment && Number.isNaN(moment?.value) && solution.moment?.(measure.quantity, "mean")?.value === Infinity)
    return INFINITE;
  return moment ?? figureOf(lawOf(measure.quantity), measure);
}

/** The second moment needs only the mean and the variance. A higher one needs the law, unless the second is infinite. */
function readMoment(
  candidate: Candidate,
  measure: Extract<Measure, { type: "moment" }>,
  limit: WorkLimit,
): Value | undefined {
  const { order, quantity } = measure;
  const variance = read(candidate, { ...measure, type: "variance" }, limit);
  const mean = variance && read(candidate, { ...measure, type: "mean" }, limit);
  const second = variance && mean && secondMoment(mean, variance);
  if (!second || order === 2 || second.value === Infinity) return second;
  const law = candidate.law(quantity);
  if (!law) throw new Unsolved("only its mean and variance are solved for this system");
  return checkedMoment(law, second, { order, integerValued: quantity.integerValued, limit });
}
