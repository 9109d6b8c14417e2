/** The statistics that take an integer: `wait.moment(3)` and `interarrival.autocorrelation(5)`. */
import { Fault } from "../error.js";
import { foldToNumber, type Scope } from "../expression/fold.js";
import { denoise } from "../expression/formula.js";
import type { Reference } from "../expression/parser.js";
import { scheduleOf } from "../model/schedule.js";
import type { System } from "../model/system.js";
import type { Quantity, Statistic } from "./measure.js";

/** A higher moment rests on values that no run sees. Each lag keeps that many values in memory. */
const ARGUMENTS = {
  moment: { noun: "order", most: 8, example: 3 },
  autocorrelation: { noun: "lag", most: 10_000, example: 1 },
} as const;

/** The quantities that form a sequence, with one value for each customer. */
const SEQUENCES = ["interarrival", "interdeparture", "wait", "delay"];

export function takesInteger({ statistic = "" }: Reference): boolean {
  return Object.hasOwn(ARGUMENTS, statistic.toLowerCase());
}

export function indexedStatistic(
  reference: Reference,
  quantity: Quantity,
  system: System,
  scope: Scope,
): Statistic & { readonly name: string } {
  const type = reference.statistic?.toLowerCase() as keyof typeof ARGUMENTS;
  const { noun, most, example } = ARGUMENTS[type];
  const { argument } = reference;
  const stem = `${quantity.key}.${type}`;
  if (!argument) throw new Fault(`${stem} needs its ${noun}`, `Write it as in ${stem}(${example}).`);
  const name = `${stem}(${argument.text})`;
  const index = denoise(foldToNumber(argument.expression, scope));
  if (!Number.isInteger(index) || index < 1 || index > most)
    throw new Fault(`the ${noun} of ${name} is ${index}`, `Give an integer from 1 to ${most}.`);
  if (type === "moment") return index === 1 ? { name, type: "mean", quantity } : { name, type, quantity, order: index };
  checkSequence(quantity, system);
  return { name, type, quantity, lag: index };
}

/** The power of its quantity's unit that a statistic has. */
export function orderOf({ statistic = "", argument }: Reference, scope: Scope): number {
  if (/^moment$/i.test(statistic) && argument) return denoise(foldToNumber(argument.expression, scope));
  return /^var/i.test(statistic) ? 2 : /^autocorrelation$/i.test(statistic) ? 0 : 1;
}

function checkSequence({ key, name, phase, trigger, work }: Quantity, system: System): void {
  if (!SEQUENCES.includes(name) || phase || trigger || work)
    throw new Fault(
      `${key} has no autocorrelation`,
      `Ask for that of ${SEQUENCES.slice(0, -1).join(", ")} or ${SEQUENCES.at(-1)}, with no selector but a station or a class.`,
    );
  if (system.kind === "contention" && system.access.mechanism === "single")
    throw new Fault(
      `${key}.autocorrelation has no meaning in this scenario`,
      "It needs an access mechanism other than single.",
    );
  if (scheduleOf(system) || ("observe" in system && system.observe))
    throw new Fault(
      `${key}.autocorrelation has no meaning in this scenario`,
      "It needs the long run of a constant system, without schedule or observe.",
    );
}
