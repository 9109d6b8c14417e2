/**
 * The highest classes at one server with priority and unlimited room, whatever the arrivals and the line.
 *
 * To them, a lower customer's service is a vacation, taken when none of their own waits. Whether one is taken depends
 * on the past, but their own steady state depends only on how often, in each state of the surroundings. That follows
 * from the balance of those moments, since the system as a whole is empty as often as under FIFO.
 */
import { distribution } from "../../../distributions/index.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { addScaled, type Matrix, vectorTimes } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { slottedRate } from "../../../scenario/model/arrival-rate.js";
import type { SlottedArrivals, SlottedModel } from "../../../scenario/model/model.js";
import { type Source, sourceOf } from "../arrivals/source.js";
import { slottedLoad } from "../stability.js";
import { type Parts, type Queue, queueOf } from "./chain.js";
import { solveByReduction } from "./climb.js";
import { Moves, sizeOf, termOf } from "./moves.js";
import { comeDown, descentsOf } from "./reduction.js";
import { serviceOf } from "./station.js";
import { type Steady, steadyOf } from "./steady.js";

/** The two routes to the share of idle slots must agree this well. */
const AGREEMENT = 1e-9;

export function hasLeaders({ queue, server }: SlottedModel): boolean {
  return (
    queue.discipline === "priority" &&
    queue.capacity === undefined &&
    server.count === 1 &&
    !server.batch &&
    !server.activation
  );
}

/** The steady state of the first `count` classes, given that of `all` together. */
export function leadersOf(model: SlottedModel, all: Steady, count: number, limit: WorkLimit): Steady {
  const parts = { ...all, ...leadingTraffic(model, all, count, limit) };
  const service = serviceOf({ ...model.server, batch: { max: 1, threshold: 0, startProbability: 0 } }, all.depth);
  const [working, resting] = [1, 0].map((chance) =>
    queueOf({ ...parts, service: { ...service, eagerness: [chance, 1] } }, limit),
  );
  const at = descentsOf(working.chain, all.depth * 1e-3, limit);
  const [afterService, afterRest] = [working, resting].map(({ chain }) =>
    comeDown(chain, chain.ground, chain.open, 0, 0, at, limit),
  );
  const rests = all.awake[0].slice(0, all.surroundings);
  const starts = vacations(rests, afterService, afterRest, all.rate - parts.rate, limit);
  const queue = mixed(working, resting, starts, rests);
  const load = (slottedLoad(model) * parts.rate) / all.rate;
  const steady = steadyOf(model, queue, solveByReduction(queue.chain, all.depth, true, limit), load);
  const idle = steady.awake[0].subarray(0, all.surroundings);
  const discrepancy = total(rests.map((share, state) => Math.abs(share - idle[state]))) / total(rests);
  if (!(discrepancy <= AGREEMENT + all.misplaced))
    throw new Unsolved("the balance between its classes cannot be found precisely");
  return {
    ...steady,
    relativeError: 10 * (all.relativeError + discrepancy),
    misplaced: steady.misplaced + all.misplaced + all.beyond,
  };
}

/** By state of the surroundings: the lower services begun per slot, `rate` in all, from starts + rests = what both lead to. */
function vacations(
  rests: Float64Array,
  afterService: Matrix,
  afterRest: Matrix,
  rate: number,
  limit: WorkLimit,
): Float64Array {
  const surplus = vectorTimes(rests, afterRest);
  addScaled(surplus, rests, -1);
  const chain = new Elimination(afterService, limit);
  if (chain.anchors.length > 1)
    throw new Unsolved("under priority, arrivals that keep in step with the services are not solved");
  const starts = chain.visits(surplus);
  starts[chain.anchors[0]] = 0;
  addScaled(starts, chain.stationary(chain.anchors[0]), rate - total(starts));
  return starts.map((flow) => Math.max(0, flow));
}

/** The server that finds none of the leaders starts a service, or rests, in these proportions. */
function mixed(working: Queue, resting: Queue, starts: Float64Array, rests: Float64Array): Queue {
  const ground: Moves[] = [];
  const decisions = new Moves();
  for (const [queue, flows] of [
    [working, starts],
    [resting, rests],
  ] as const) {
    const weights = flows.map((flow, state) =>
      starts[state] + rests[state] > 0 ? flow / (starts[state] + rests[state]) : 0.5,
    );
    queue.decisions.each((from, to, chance) => decisions.add(from, to, chance * weights[from]));
    for (const [level, moves] of queue.chain.ground.entries()) {
      moves.each((from, to, chance) => termOf(ground, level).add(from, to, chance * weights[from]));
    }
  }
  return { ...working, decisions, chain: { ...working.chain, ground } };
}

function leadingTraffic(
  { arrivals, classes }: SlottedModel,
  all: Steady,
  count: number,
  limit: WorkLimit,
): Pick<Parts, "source" | "rate"> {
  const rate = leadingRate({ arrivals, classes }, count);
  const source = classes?.shares
    ? thinned(all.source, rate / all.rate, limit)
    : sourceOf(leadingCounts(arrivals, count), all.depth * Math.min(1, rate), limit);
  return { source, rate };
}

/** Customers of the first `count` classes per slot. */
export function leadingRate({ arrivals, classes }: Pick<SlottedModel, "arrivals" | "classes">, count: number): number {
  return classes?.shares
    ? slottedRate(arrivals) * total(classes.shares.slice(0, count))
    : slottedRate(leadingCounts(arrivals, count));
}

function leadingCounts(arrivals: SlottedArrivals, count: number): SlottedArrivals {
  if (arrivals.process === "per-class") return { ...arrivals, counts: arrivals.counts.slice(0, count) };
  return arrivals.process === "joint"
    ? { ...arrivals, values: arrivals.values.map((row) => row.slice(0, count)) }
    : arrivals;
}

/** Each arrival is kept with the chance `share`. */
function thinned(source: Source, share: number, limit: WorkLimit): Source {
  const { phases } = source;
  limit.hold(source.moves.length * phases ** 2, "its Markov chain");
  limit.spend(5 * source.moves.length * (sizeOf(source.moves) + phases ** 2), "its Markov chain");
  const sums = source.moves.map(() => new Float64Array(phases ** 2));
  for (const [trials, moves] of source.moves.entries()) {
    const kept = trials === 0 ? [1] : distribution({ dist: "binomial", trials, p: share }).pmf(0, limit);
    moves.each((from, to, chance) => {
      for (let count = 0; count < kept.length; count++) sums[count][from * phases + to] += chance * kept[count];
    });
  }
  return { ...source, moves: sums.map((data) => Moves.of({ rows: phases, columns: phases, data })) };
}
