/** Waits in random order, or with finite capacity and not `fifo`, as the time to absorption of a tagged customer. */

import { StateSpace } from "../../../numerics/markov/state-space.js";
import { dot } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { rounded } from "../../shared/values.js";
import type { Solver, Value } from "../../solver.js";
import { timeToAbsorption } from "./absorption.js";
import { Cycle } from "./cycle.js";
import { disciplineRules, type State } from "./discipline-rules.js";
import { SINGLE_QUEUE, singleQueue } from "./queue.js";
import { LOOKUP_COST, QueueChain } from "./queue-chain.js";
import { type TruncatedLaw, Truncations } from "./truncation.js";
import { waitingLaws } from "./waiting-laws.js";

const WHAT = "following a customer through the queue";
const MOST_POSITIONS = 200000;

export const taggedCustomer: Solver<SlottedModel> = {
  method: "chain of a tagged customer",
  accepts: [SINGLE_QUEUE, "lifo", "random", "priority", "reservation", "capacity", "activation", "activationTimer"],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue || queue.hasVacations) return undefined;
    if (queue.capacity === Infinity && queue.discipline !== "random") return undefined;
    const truncations = new Truncations(queue, limit, (arithmetic) => new Cycle(queue, arithmetic));
    const accepted = (tagged: number | undefined): Value =>
      truncations.value((cycle) => rounded(cycle.admission(tagged).accepted));
    return { cost: 1e7, ...waitingLaws(queue, truncations, waitOf, accepted) };
  },
};

/** The position of the tagged customer is [the number in front, the number behind, how many may yet overtake]. */
function waitOf(tagged: number | undefined, cycle: Cycle): TruncatedLaw {
  const { queue, arithmetic } = cycle;
  // An unlimited queue is truncated where the law of its length ends.
  const capacity = queue.capacity === Infinity ? cycle.waiting().length : queue.capacity;
  const rules = disciplineRules(queue, tagged);
  const chain = new QueueChain(rules, capacity, cycle);
  const { limit } = arithmetic;
  const positions = new StateSpace<State>(String, MOST_POSITIONS, LOOKUP_COST);
  const [enter] = positions.explore(chain.states, limit, (state, visit) =>
    chain.arrivals(total(state), (counts, chance) =>
      rules.tag(state, counts, ([ahead, quota], weight) =>
        visit([ahead, total(state) + total(counts) - 1 - ahead, quota], chance * weight),
      ),
    ),
  );
  const random = queue.discipline === "random";
  const [arrive, passOver] = positions.explore(
    positions.states,
    limit,
    ([ahead, behind, quota], visit) =>
      chain.arrivals(ahead + behind + 1, (counts, chance) => {
        const overtakers = Math.min(quota, rules.overtakers(counts));
        visit([ahead + overtakers, behind + total(counts) - overtakers, quota - overtakers], chance);
      }),
    ([ahead, behind, quota], visit) => ahead > 0 && visit([ahead - 1, behind, quota], random ? ahead / (ahead + 1) : 1),
  );
  const size = positions.states.length;
  limit.hold(3 * size * chain.busy.length, WHAT);
  const chosen = Float64Array.from(positions.states, ([ahead]) => (random ? 1 / (ahead + 1) : Number(ahead === 0)));
  return timeToAbsorption(cycle, {
    inService: chain.busy.map((states) => enter.step(states, limit, size)),
    serverFree: [enter.step(Float64Array.of(chain.idle), limit, size)],
    absorbed: (mass) => dot(mass, chosen),
    startService: (mass) => passOver.step(mass, limit),
    arrive: (mass) => arrive.step(mass, limit),
    // With unlimited capacity the end of the tail is out of reach anyway, so less effort is spent on it.
    effort: queue.capacity === Infinity ? arithmetic.effort : 3 * arithmetic.effort,
    costPerPhase: 6 * size + 1500,
    what: WHAT,
  });
}
