/** The selector by work, as in `delay[work>2]`: which amounts it picks out, and whether any customer can have them. */
import { distribution } from "../../distributions/index.js";
import { Fault } from "../error.js";
import { classCount, hasCustomers, ofClass } from "../model/classes.js";
import type { Timing } from "../model/model.js";
import { reachOf } from "../model/reach.js";
import type { System } from "../model/system.js";
import type { Quantity, WorkCondition, WorkSelector } from "./measure.js";

/** Amounts of work within this share of each other are equal, so that rounding cannot break a tie with the size. */
const TIE = 1e-12;

/** The values above `from` and up to `to`. */
export interface WorkRange {
  readonly from: number;
  readonly to: number;
}

/** The amounts of work that meet the condition, each multiplied by `scale`. */
export function workRange({ relation, size }: WorkCondition, scale = 1): WorkRange {
  const [below, above] = [size > 0 ? size * scale * (1 - TIE) : -Infinity, size * scale * (1 + TIE)];
  return {
    from: relation === ">" ? above : relation[0] === "<" ? -Infinity : below,
    to: relation === "<" ? below : relation[0] === ">" ? Infinity : above,
  };
}

/** Whether it asks for one size that has probability 0. Such a quantity has an exact value, but no run observes it. */
export function isNeverObserved({ work }: Quantity): boolean {
  return work?.classes.length === 0;
}

/** Throws a `Fault` if `quantity`, which has the other selectors, has no meaning with this condition in `system`. */
export function selectByWork(
  condition: WorkCondition,
  quantity: Omit<Quantity, "integerValued" | "work">,
  system: System,
): WorkSelector {
  const { key, name, station } = quantity;
  const refuse = (remedy: string): never => {
    throw new Fault(`${key} has no meaning in this scenario`, remedy);
  };
  if (system.kind !== "event" && system.kind !== "network")
    return refuse("A selector by work needs model: event, or a station of a network.");
  const { server } =
    system.kind === "event"
      ? system
      : (system.stations[station ?? -1] ??
        refuse(`Work belongs to a station. Name one beside it, such as ${system.stations[0].name}.`));
  if (server.batch)
    refuse("It needs customers served singly: at a batch server the work belongs to the batch, not to a customer.");
  if (quantity.phase || quantity.trigger)
    refuse("A selector by work goes with a class, but not with a phase or a trigger.");

  const present =
    system.kind === "network"
      ? reachOf(system).classesAt[station as number]
      : Array.from({ length: classCount(system) }, (_, index) => index).filter((index) => hasCustomers(system, index));
  const times = [...new Set(server.scheduled?.time ?? [server.time])];
  const needsWork = name === "slowdown";
  const classes = (quantity.class === undefined ? present : [quantity.class]).filter((index) =>
    times.some((time) => canMeet(ofClass<Timing>(time, index), condition, needsWork)),
  );
  if (needsWork && workRange(condition).to <= 0)
    refuse("Customers with no work have no slowdown. Choose a size above 0.");
  if (classes.length === 0 && condition.relation !== "=")
    throw new Fault(
      `${key} selects nobody, since the work is never ${WORDS[condition.relation]} ${condition.size}` +
        (needsWork && condition.relation[0] === "<" ? " and above 0" : ""),
      "Choose a size within the range of server.time.",
    );
  return { ...condition, classes };
}

const WORDS = { ">": "above", ">=": "at least", "<": "below", "<=": "at most" };

/** Whether the probability is above 0, however small. A time that varies, as with a trace's column, may take any value. */
function canMeet(time: Timing, { relation, size }: WorkCondition, needsWork: boolean): boolean {
  if (time.dist === "varying") return true;
  const law = distribution(time);
  const { from: below, to: above } = workRange({ relation: "=", size });
  // The size and a value of the law may have been rounded apart, as 3 * 0.1 and 0.3 are.
  const neighbours = Array.from({ length: 17 }, (_, n) => size + ((n - 8) * size * Number.EPSILON) / 2);
  if (relation.endsWith("=") && !(needsWork && size === 0) && neighbours.some((x) => law.mass(x) > 0)) return true;
  if (relation[0] === ">") return law.max > above;
  return relation[0] === "<" && (needsWork && law.mass(0) > 0 ? law.tail(below) < law.tail(0) : law.min < below);
}
