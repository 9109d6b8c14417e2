/** How many customers the D-policy waits for. */
import { distribution } from "../../distributions/index.js";
import { denoise } from "../expression/formula.js";
import { allValues } from "./classes.js";
import { allTimes } from "./schedule.js";
import type { EventSystem } from "./system.js";

/**
 * The fewest and the most customers that it takes to reach `activation.work`. Both are Infinity without that key, and
 * the most is where work can be arbitrarily small or is not known in advance.
 */
export function customersToReachWork(server: EventSystem["server"]): { fewest: number; most: number } {
  const threshold = server.activation?.work;
  if (threshold === undefined) return { fewest: Infinity, most: Infinity };
  let [least, largest] = [Infinity, 0];
  for (const time of allTimes(server)) {
    const { min, max } = time.dist === "varying" ? { min: 0, max: Infinity } : distribution(time);
    [least, largest] = [Math.min(least, min), Math.max(largest, max)];
  }
  const count = (work: number): number => (threshold === 0 ? 1 : Math.max(1, Math.ceil(denoise(threshold / work))));
  return { fewest: count(largest), most: count(least) };
}

/**
 * The customers for whom there must be room, so that servers without a timer are sure to switch on. Where customers
 * renege, others take their places until the work suffices.
 */
export function neededToSwitchOn({ queue, server }: Pick<EventSystem, "queue" | "server">): number {
  const { activation } = server;
  if (!activation || activation.t !== undefined) return 1;
  const { fewest, most } = customersToReachWork(server);
  const allRenege = allValues(queue.patience).length > 0 && allValues(queue.patience).every(Boolean);
  return Math.min(activation.n ?? Infinity, allRenege ? fewest : most);
}
