/** The delay and the slowdown of a customer whose wait is independent of its own work. */
import { distribution } from "../../../distributions/index.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { constantLaw, mixtureLaw, scaledLaw, tailLaw } from "../../shared/laws.js";
import { momentOfSum, rawMoment } from "../../shared/raw-moments.js";
import { difference, isExactZero, product, rounded, sumOfValues } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { expectation, type Part, partMean } from "../shared/expectation.js";
import { workOfClass } from "../shared/inputs.js";
import type { InvertedLaw } from "../shared/inversion.js";
import { type Core, lawOf, type RandomTime } from "../shared/random-time.js";

const INTEGRAL_ERROR = 1e-10;
/** The operations that one integral over the tail of a wait may take, so that it leaves some for other figures. */
const INTEGRAL_WORK = 1e9;

/** The share of a class that has some work, and so has a slowdown. */
export function withWork(model: EventModel, index: number): number {
  const work = workOfClass(model, index);
  return work ? distribution(work).tail(0) : 1;
}

/** The mean slowdown, if a service of length x ends on average `stretch` × x after the wait. */
export function meanSlowdown(wait: Value, service: RandomTime, limit: WorkLimit, stretch = 1): Value | undefined {
  const counted = service.work.tail(0);
  if (counted === 0) return undefined;
  const inverse = isExactZero(wait) ? 0 : expectation(service.pieces(), (x) => 1 / x, limit, { from: 0 }) / counted;
  return overSize(wait, inverse, service.speed, stretch);
}

/** The same from `inverse`, the mean of 1 / x. */
export function overSize(wait: Value, inverse: number, speed: number, stretch = 1): Value {
  if (inverse === Infinity && !(wait.value > 0))
    throw new Unsolved("it is infinite if anybody waits, and the wait is too small to resolve");
  return rounded((stretch + wait.value * inverse) / speed, INTEGRAL_ERROR, (wait.error * inverse) / speed);
}

export function delayLaw(wait: InvertedLaw, service: RandomTime, limit: WorkLimit): Law {
  return wait.followedBy ? wait.followedBy(service) : delayOfParts(wait, service.pieces(), limit);
}

export function delayOfParts(wait: Law, parts: readonly Part[], limit: WorkLimit): Law {
  const ofPiece = (piece: Part): Law => {
    if (!piece.core) return scaledLaw(wait, 1, piece.shift);
    const own = piece.within ? cutTime(piece, limit) : wholeTime(piece.shift, piece.core);
    // The quadrature cannot follow a high power into a power-law tail.
    const ownMoment =
      lawOf(piece.core).tailIndex === Infinity || (piece.within?.to ?? Infinity) < Infinity
        ? lazyBy((order: number) =>
            rounded(
              partMean(piece, (x) => x ** order, limit),
              2 * INTEGRAL_ERROR,
            ),
          )
        : undefined;
    const waitsLonger = (time: number): Value => meanTail(wait, (x) => time - x, piece, limit, time);
    return tailLaw({
      min: piece.shift,
      mean: () => sumOfValues([wait.mean(), own.mean()]) as Value,
      variance: () => sumOfValues([wait.variance(), own.variance()]) as Value,
      // A moment from the tail would be an integral of integrals.
      moment:
        ownMoment &&
        ((request) => momentOfSum((order) => rawMoment(wait, { ...request, order }), ownMoment, request.order)),
      tail: lazyBy((time: number) => sumOfValues([own.tail(time), waitsLonger(time)]) as Value),
      mass: () => rounded(0),
    });
  };
  return mixtureLaw(parts.map((piece) => [piece.weight, ofPiece(piece)]));
}

type OwnTime = Pick<Law, "mean" | "variance" | "tail">;

function wholeTime(shift: number, core: Core): OwnTime {
  const { mean, variance, tail } = lawOf(core);
  return {
    mean: () => rounded(shift + mean),
    variance: () => rounded(variance),
    tail: (time) => rounded(tail(time - shift), 1e-12),
  };
}

function cutTime(part: Part, limit: WorkLimit): OwnTime {
  const average = (f: (x: number) => number, from?: number): Value =>
    rounded(partMean(part, f, limit, { from }), 2 * INTEGRAL_ERROR);
  const mean = lazy(() => average((x) => x));
  return { mean, variance: () => average((x) => (x - mean().value) ** 2), tail: (time) => average(() => 1, time) };
}

/** Customers with no work are left out. */
export function slowdownLaw(wait: Law, service: RandomTime, limit: WorkLimit): Law {
  const counted = service.pieces().filter(({ shift, core }) => core || shift > 0);
  const parts = counted.map((piece) => ({ ...piece, weight: piece.weight / service.work.tail(0) }));
  return slowdownOfParts(wait, parts, service.speed, limit);
}

export function slowdownOfParts(wait: Law, parts: readonly Part[], speed: number, limit: WorkLimit): Law {
  const ofPiece = (piece: Part): Law => {
    if (!piece.core) return scaledLaw(wait, 1 / (speed * piece.shift), 1 / speed);
    const inverse = (order: number): number => partMean(piece, (x) => x ** -order, limit, { from: 0 });
    // The wait over the service time.
    const mean = (): Value => overSize(wait.mean(), inverse(1), 1, 0);
    const variance = (): Value => {
      const [{ value, error }, spread] = [wait.mean(), wait.variance()];
      const square = overSize(
        rounded(value ** 2 + spread.value, 0, 2 * value * error + spread.error),
        inverse(2),
        1,
        0,
      );
      return square.value === Infinity ? square : difference(square, product(mean(), mean()));
    };
    const tail = lazyBy((ratio: number) =>
      ratio === 0 ? wait.tail(0) : meanTail(wait, (x) => ratio * x, piece, limit),
    );
    return scaledLaw(tailLaw({ mean, variance, tail }), 1 / speed, 1 / speed);
  };
  if (isExactZero(wait.mean())) return constantLaw(1 / speed);
  return mixtureLaw(parts.map((piece) => [piece.weight, ofPiece(piece)]));
}

/** The mean over one piece of P(wait > `at`(x)). The errors of those probabilities are averaged too, but coarsely. */
function meanTail(wait: Law, at: (x: number) => number, piece: Part, limit: WorkLimit, to = Infinity): Value {
  const law = wait.unrefined?.() ?? wait;
  const tail = lazyBy((time: number) => law.tail(Math.max(0, time)));
  const average = (part: keyof Value, tolerance: number): number =>
    limit.narrowedTo(INTEGRAL_WORK, () =>
      partMean(piece, (x) => tail(at(x))[part], limit, { to, tolerance, cost: 1000 }),
    );
  const error = 2 * average("error", 0.5);
  const tolerance = Math.min(1, Math.max(1e-9, error / average("value", 0.5) || 0));
  return rounded(average("value", tolerance), 10 * tolerance, error);
}
