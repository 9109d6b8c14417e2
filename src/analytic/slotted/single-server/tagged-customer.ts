/** Waits where the order is not `fifo` and the room is finite, or the order is random: one customer, slot by slot. */

import { lazyBy } from "../../../numerics/lazy.js";
import { dot } from "../../../numerics/matrix.js";
import { type Pmf, plus, scaled, total } from "../../../numerics/pmf/index.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { rounded } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import type { Ageing } from "./ageing.js";
import { Cycle } from "./cycle.js";
import { disciplineRules } from "./discipline-rules.js";
import { SINGLE_QUEUE, singleQueue } from "./queue.js";
import { QueueChain } from "./queue-chain.js";
import { Moves, StateSpace } from "./state-space.js";
import { type TruncatedLaw, type TruncatedQueue, Truncations } from "./truncation.js";
import { waitingLaws } from "./waiting-laws.js";

const MOST_PLACES = 200000;

export const taggedCustomer: Solver<SlottedModel> = {
  method: "chain of a tagged customer",
  accepts: [SINGLE_QUEUE, "lifo", "random", "priority", "reservation", "capacity", "activation", "activationTimer"],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue || queue.hasVacations) return undefined;
    if (queue.capacity === Infinity && queue.discipline !== "random") return undefined;
    const truncations = new Truncations(queue, limit, (truncated) => {
      const cycle = new Cycle(truncated);
      return { truncated, cycle, wait: lazyBy((tagged: number | undefined) => waitOf(tagged, cycle)) };
    });
    const accepted = (tagged: number | undefined): Value =>
      truncations.value(({ cycle }) => rounded(cycle.admission(tagged).accepted));
    return { cost: 1e7, ...waitingLaws(queue, truncations, accepted) };
  },
};

/** The tagged customer's places, as [in front, behind, how many may yet overtake], and the moves between them. */
interface Journey {
  /** Its place at the end of its arrival slot, by the age of the service in that slot. */
  readonly inService: readonly Pmf[];
  /** The same, where that slot had no service. */
  readonly inIdleSlot: Pmf;
  readonly arrive: Moves;
  /** Somebody else's service starts. */
  readonly passOver: Moves;
  /** By place: the chance that its own does. */
  readonly chosen: Pmf;
  readonly ages: Ageing;
}

function waitOf(tagged: number | undefined, cycle: Cycle): TruncatedLaw {
  const { queue, arithmetic } = cycle.truncated;
  // Unlimited room is cut where the line's law ends. Its waits have no end in reach, so less effort goes into them.
  const unlimited = queue.capacity === Infinity;
  const journey = journeyOf(tagged, unlimited ? cycle.waiting().length : queue.capacity, cycle);
  return follow(journey, unlimited ? arithmetic.effort : 3 * arithmetic.effort, cycle.truncated);
}

function journeyOf(tagged: number | undefined, capacity: number, cycle: Cycle): Journey {
  const { queue, arithmetic } = cycle.truncated;
  const rules = disciplineRules(queue, tagged);
  const chain = new QueueChain(rules, capacity, cycle);
  const places = new StateSpace(MOST_PLACES, arithmetic.limit);
  const enter = new Moves(arithmetic.limit);
  for (const line of chain.lines)
    enter.append(
      places.row((visit) =>
        chain.arrivals(total(line), (counts, chance) =>
          rules.tag(line, counts, ([ahead, quota], weight) =>
            visit([ahead, total(line) + total(counts) - 1 - ahead, quota], chance * weight),
          ),
        ),
      ),
    );
  const random = queue.discipline === "random";
  const [arrive, passOver] = places.explore(
    ([ahead, behind, quota], visit) =>
      chain.arrivals(ahead + behind + 1, (counts, chance) => {
        const overtakers = Math.min(quota, rules.overtakers(counts));
        visit([ahead + overtakers, behind + total(counts) - overtakers, quota - overtakers], chance);
      }),
    ([ahead, behind, quota], visit) => ahead > 0 && visit([ahead - 1, behind, quota], random ? ahead / (ahead + 1) : 1),
  );
  const size = places.states.length;
  arithmetic.limit.hold(3 * size * chain.busy.length, "following a customer through the line");
  return {
    inService: chain.busy.map((lines) => enter.apply(lines, size)),
    inIdleSlot: enter.apply(Float64Array.of(chain.idle), size),
    arrive,
    passOver,
    chosen: Float64Array.from(places.states, ([ahead]) => (random ? 1 / (ahead + 1) : Number(ahead === 0))),
    ages: chain.ages,
  };
}

function follow(
  { inService, inIdleSlot, arrive, passOver, chosen, ages }: Journey,
  effort: number,
  { arithmetic }: TruncatedQueue,
): TruncatedLaw {
  const { limit, tolerance } = arithmetic;
  const stopAt = limit.remaining - effort;
  const last = ages.ends.length - 1;
  const negligible = (tolerance / 100) * Math.min(1, total(inService.map(total)) + total(inIdleSlot));
  const masses: number[] = [];
  for (let byAge = inService, idle = inIdleSlot; ; idle = new Float64Array(0)) {
    const atStart = byAge.reduce((sum, places, age) => plus(sum, places, ages.ends[age]), idle);
    masses.push(dot(atStart, chosen));
    const older = byAge.map((places, age) => scaled(places, ages.goesOn[age]));
    const next = [passOver.apply(atStart), ...older.slice(0, last)];
    next[last] = plus(next[last], older[last]);
    const waiting = total(next.map(total));
    if (waiting <= negligible) return { masses: Float64Array.from(masses) };
    if (limit.remaining < stopAt)
      return { masses: Float64Array.from(masses), beyond: rounded(waiting, 1e-15 * masses.length) };
    limit.spend(next.length * (6 * chosen.length + 1500), "following a customer through the line");
    byAge = next.map((places) => arrive.apply(places));
  }
}
