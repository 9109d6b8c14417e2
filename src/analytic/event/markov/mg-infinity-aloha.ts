/** M/G/∞ at a given time or with a clock, and pure and slotted ALOHA (Abramson 1970, Roberts 1975). */

import type { Distribution } from "../../../distributions/distribution.js";
import { complex } from "../../../numerics/complex.js";
import { lazy } from "../../../numerics/lazy.js";
import { integrate } from "../../../numerics/quadrature.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { common } from "../../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { constantLaw, derivedLaw, mixtureLaw, tailLaw } from "../../shared/laws.js";
import { type ByName, namedSolution } from "../../shared/solution.js";
import { EXACT_ONE, EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { expectation } from "../shared/expectation.js";
import { constantPoissonRate, constantSpeed } from "../shared/inputs.js";
import { type Pieces, RandomTime } from "../shared/random-time.js";
import { TICK_ROUNDING } from "../shared/rates.js";
import { poissonLaw, serviceLaw } from "../shared/real-laws.js";

const COST = 30;

/** Times are in units of work, and the rate is per such unit. */
interface Channel {
  readonly rate: number;
  readonly work: Distribution;
  readonly pieces: () => Pieces;
  readonly speed: number;
  readonly limit: WorkLimit;
}

export const unlimitedServers: Solver<EventModel> = {
  method: "Poisson traffic at unlimited servers",
  accepts: [
    ["poisson", "renewal", "classes"],
    [...SIZE_BLIND, "capacity", "patience", "retries"],
    ["unlimitedServers", "clock", "collisions", "atTime"],
  ],
  solve(model, limit) {
    const { queue, server, observe } = model;
    const [rate, speed] = [constantPoissonRate(model), constantSpeed(model)];
    const mayLoseWaiting = server.clock !== undefined && (queue.capacity !== undefined || queue.patience);
    if (server.count < Infinity || !rate || !speed || server.time.dist === "varying" || mayLoseWaiting)
      return undefined;
    const { work, pieces } = new RandomTime(common(server.time));
    const channel = { rate: rate / speed, work, pieces, speed, limit };
    if (!observe) return longRun(model, channel);
    return observe.time === undefined || server.clock !== undefined ? undefined : atTime(channel, observe.time * speed);
  },
};

function atTime(channel: Channel, time: number): Solution {
  const present = lazy(() => poissonLaw(channel.rate * tailIntegral(channel, 0, time), 1e-10));
  return namedSolution(COST, { laws: { system: present, serving: present, queue: () => constantLaw(0) } });
}

function longRun({ server: { clock, collisions } }: EventModel, channel: Channel): Solution {
  const { rate, work, speed } = channel;
  const tick = (clock ?? 0) * speed;
  // Whether a service of length 0 overlaps another is a matter of convention.
  const isDefined = !collisions || work.mass(0) === 0;
  const outcome = lazy(() => {
    if (!collisions) return { lost: 0, clear: 1 };
    return tick === 0 ? pureAloha(channel) : slottedAloha(channel, tick);
  });
  const wait = clock === undefined ? constantLaw(0) : serviceLaw({ dist: "uniform", min: 0, max: clock });
  const present = (): number => rate * (work.mean + tick / 2);
  const lossError = collisions && work.variance > 0 ? 1e-15 : 0;
  return namedSolution(COST, {
    accuracy: 1e-13,
    laws: { wait: () => wait, ...(clock !== undefined && clockedLaws(channel, tick)) },
    means: { system: present, found: present, serving: () => rate * work.mean },
    served: () => EXACT_ONE,
    scalars: {
      blocking: () => EXACT_ZERO,
      abandonment: () => EXACT_ZERO,
      attempts: () => EXACT_ONE,
      throughput: isDefined && (() => rounded(rate * speed * outcome().clear, 1e-10)),
      loss: isDefined && (() => rounded(outcome().lost, 1e-10, lossError)),
    },
  });
}

/** The shares of messages that collide and that get through, each from its own terms. */
interface Outcome {
  readonly lost: number;
  readonly clear: number;
}

/** A message gets through if the channel is empty as it starts, and nobody starts while it lasts. */
function pureAloha({ rate, work }: Channel): Outcome {
  const undisturbed = work.variance === 0 ? -rate * work.mean : Math.log(work.transform(complex(rate, 0)).re);
  const logClear = undisturbed - rate * work.mean;
  return { lost: -Math.expm1(logClear), clear: Math.exp(logClear) };
}

/** A message gets through if no other starts at one of its ticks, or is still being sent from an earlier tick. */
function slottedAloha({ rate, work, limit }: Channel, tick: number): Outcome {
  const longer = (ticks: number): number => work.tail(ticks * tick * (1 + TICK_ROUNDING));
  let [earlier, undisturbed, disturbed] = [0, 0, 0];
  for (let ticks = 1, left = 1; left > 1e-20; ticks++) {
    limit.spend(3000, "counting the ticks of a message");
    const beyond = longer(ticks);
    undisturbed += (left - beyond) * Math.exp(-rate * tick * ticks);
    disturbed -= (left - beyond) * Math.expm1(-rate * tick * ticks);
    earlier += beyond * rate * tick;
    left = beyond;
  }
  return { lost: disturbed - undisturbed * Math.expm1(-earlier), clear: undisturbed * Math.exp(-earlier) };
}

/** At a given time since the last tick each count is Poisson; that time is uniform. */
function clockedLaws(channel: Channel, tick: number): ByName<Law> {
  const { rate, work, speed, limit } = channel;
  const queue = (): Law => mixedPoissonLaw(0, rate * tick, limit);
  if (work.variance > 0) {
    const delay = (): Law =>
      tailLaw({
        min: work.min / speed,
        max: (work.max + tick) / speed,
        tail: (time) => rounded(tailIntegral(channel, time * speed - tick, time * speed) / tick, 1e-9),
        mean: () => rounded((work.mean + tick / 2) / speed),
        variance: () => rounded((work.variance + tick ** 2 / 12) / speed ** 2),
      });
    return { queue, delay };
  }
  const ticks = Math.floor((work.mean / tick) * (1 + TICK_ROUNDING));
  const fraction = Math.max(0, work.mean / tick - ticks);
  const system = (): Law => mixedPoissonLaw(rate * work.mean, rate * tick, limit);
  return {
    queue,
    system,
    found: system,
    delay: () => serviceLaw({ dist: "uniform", min: work.mean, max: work.mean + tick }, speed),
    serving: () =>
      mixtureLaw([
        [1 - fraction, poissonLaw(rate * tick * ticks)],
        [fraction, poissonLaw(rate * tick * (ticks + 1))],
      ]),
  };
}

/** The integral of P(work > x). Quadrature over x could overlook a jump, so it is taken as a mean over the work. */
function tailIntegral({ work, pieces, limit }: Channel, from: number, to: number): number {
  const covered = (x: number): number => Math.min(x, to) - from;
  if (!work.integerValued) return expectation(pieces(), covered, limit, { from, breaks: [to] });
  // A wide law on the integers has too many values to list, but its tail is constant between two of them.
  let sum = Math.max(0, covered(work.min));
  for (let low = Math.max(from, work.min); low < to; low = Math.floor(low) + 1) {
    const height = work.tail(low);
    if (height < 1e-20 * (sum / work.mean) || height === 0) break;
    limit.spend(1000, "an integral");
    sum += height * (Math.min(to, Math.floor(low) + 1) - low);
  }
  return sum;
}

/** Poisson, with a mean that is uniform from `least` to `least` + `width`. */
function mixedPoissonLaw(least: number, width: number, limit: WorkLimit): Law {
  // No piece is much wider than a standard deviation of the Poisson law.
  const pieces = Math.ceil(Math.sqrt(width) / 4);
  const average = (read: (law: Law) => Value): Value => {
    const at = (share: number): number => read(poissonLaw(least + share * width)).value + 1e-290;
    let sum = 0;
    for (let piece = 0; piece < pieces; piece++)
      sum += integrate(at, piece / pieces, (piece + 1) / pieces, limit, { tolerance: 1e-10, cost: 1000 });
    return { value: sum, error: 1e-9 * sum + 2e-290 };
  };
  return tailLaw({
    ...derivedLaw(average),
    mean: () => rounded(least + width / 2),
    variance: () => rounded(least + width / 2 + width ** 2 / 12),
  });
}
