/**
 * The highest classes at one server with priority and unlimited capacity, for any arrivals and availability.
 *
 * To them, the service of a lower class is a vacation, taken when none of their own waits. Whether one is taken depends
 * on the past, but their steady state depends only on how often that happens in each state of the environment. This
 * follows from a balance equation at those moments, since the system as a whole is empty as often as under FIFO.
 */
import { distribution } from "../../../distributions/index.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { entryCount, SparseMatrix, termOf } from "../../../numerics/markov/sparse.js";
import { addScaled, type Matrix, vectorTimes } from "../../../numerics/matrix.js";
import { plus, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { slottedRate } from "../../../scenario/model/arrival-rate.js";
import type { SlottedArrivals, SlottedModel } from "../../../scenario/model/model.js";
import type { SparseDbmap } from "../arrivals/source.js";
import { sparseDbmapOf } from "../arrivals/source.js";
import { slottedLoad } from "../stability.js";
import { type ModelChain, modelChain } from "./chain.js";
import { censoredLevels, firstPassageDown } from "./level-reduction.js";
import { solveByReduction } from "./ramaswami.js";
import { ServicePhases } from "./servers.js";
import { type SolvedChain, solvedChain } from "./steady-state.js";

/** The two routes to the share of idle slots must agree this well. */
const AGREEMENT = 1e-9;

export function isPlainPriority({ queue, server }: SlottedModel): boolean {
  const isPlainServer = server.count === 1 && !server.batch && !server.activation;
  return queue.discipline === "priority" && queue.capacity === undefined && isPlainServer;
}

/** The steady state of the first `count` classes, given that of `all` together. */
export function highestClassesChain(
  model: SlottedModel,
  all: SolvedChain,
  count: number,
  limit: WorkLimit,
): SolvedChain {
  const rate = highestClassesRate(model, count);
  const source = model.classes?.shares
    ? thinned(all.source, rate / all.rate, limit)
    : sparseDbmapOf(highestClassesArrivals(model.arrivals, count), all.tolerance * Math.min(1, rate), limit);
  const server = { ...model.server, batch: { max: 1, threshold: 0, startProbability: 0 } };
  const [working, idling] = [1, 0].map((chance) => {
    // An empty batch stands for the service of a lower class. Both chains need its phases.
    const service = new ServicePhases(server, all.tolerance);
    service.startProbability[0] = chance;
    return modelChain({ ...all, source, rate, service }, limit);
  });
  const at = censoredLevels(working.chain, all.tolerance * 1e-3, limit);
  const [afterService, afterIdleSlot] = [working, idling].map(({ chain }) =>
    firstPassageDown(chain, chain.boundary, chain.open, 0, 0, at, limit),
  );
  const idleSlots = all.levels[0].slice(0, all.environment);
  const starts = vacations(idleSlots, afterService, afterIdleSlot, all.rate - rate, limit);
  const queue = mixed(working, idling, starts, idleSlots);
  const load = (slottedLoad(model) * rate) / all.rate;
  const solved = solvedChain(model, load, queue, solveByReduction(queue.chain, all.tolerance, true, limit));
  const idle = solved.levels[0].subarray(0, all.environment);
  const discrepancy = total(idleSlots.map((share, state) => Math.abs(share - idle[state]))) / total(idleSlots);
  if (!(discrepancy <= AGREEMENT + all.misplaced))
    throw new Unsolved("the balance equation between its classes cannot be solved accurately");
  return {
    ...solved,
    relativeError: 10 * (all.relativeError + discrepancy),
    misplaced: solved.misplaced + all.misplaced + all.beyond,
  };
}

/** Solves the balance equation for the services of lower classes begun per slot, by environment; `rate` in all. */
function vacations(
  idleSlots: Float64Array,
  afterService: Matrix,
  afterIdleSlot: Matrix,
  rate: number,
  limit: WorkLimit,
): Float64Array {
  const surplus = plus(vectorTimes(idleSlots, afterIdleSlot), idleSlots, -1);
  const chain = new Elimination(afterService, limit);
  if (chain.anchors.length > 1)
    throw new Unsolved("under priority, arrivals that keep in step with the services are not solved");
  const starts = chain.visits(surplus);
  starts[chain.anchors[0]] = 0;
  addScaled(starts, chain.stationary(chain.anchors[0]), rate - total(starts));
  return starts.map((flow) => Math.max(0, flow));
}

/** The chain whose server, on finding none of the highest classes, starts a service or idles in these proportions. */
function mixed(working: ModelChain, idling: ModelChain, starts: Float64Array, idleSlots: Float64Array): ModelChain {
  const boundary: SparseMatrix[] = [];
  const decisions = new SparseMatrix();
  const add = (queue: ModelChain, flows: Float64Array): void => {
    const weights = flows.map((flow, state) =>
      starts[state] + idleSlots[state] > 0 ? flow / (starts[state] + idleSlots[state]) : 0.5,
    );
    queue.decisions.scaledRows(weights, decisions);
    for (const [level, moves] of queue.chain.boundary.entries()) moves.scaledRows(weights, termOf(boundary, level));
  };
  add(working, starts);
  add(idling, idleSlots);
  return { ...working, decisions, chain: { ...working.chain, boundary } };
}

/** Customers of the first `count` classes per slot. */
export function highestClassesRate({ arrivals, classes }: SlottedModel, count: number): number {
  return classes?.shares
    ? slottedRate(arrivals) * total(classes.shares.slice(0, count))
    : slottedRate(highestClassesArrivals(arrivals, count));
}

function highestClassesArrivals(arrivals: SlottedArrivals, count: number): SlottedArrivals {
  if (arrivals.process === "per-class") return { ...arrivals, counts: arrivals.counts.slice(0, count) };
  return arrivals.process === "joint"
    ? { ...arrivals, values: arrivals.values.map((row) => row.slice(0, count)) }
    : arrivals;
}

/** Each arrival is kept with the probability `share`. */
function thinned(source: SparseDbmap, share: number, limit: WorkLimit): SparseDbmap {
  const { phases } = source;
  limit.hold(source.moves.length * phases ** 2, "its Markov chain");
  limit.spend(5 * source.moves.length * (entryCount(source.moves) + phases ** 2), "its Markov chain");
  const sums = source.moves.map(() => new Float64Array(phases ** 2));
  for (const [trials, moves] of source.moves.entries()) {
    const kept = trials === 0 ? [1] : distribution({ dist: "binomial", trials, p: share }).pmf(0, limit);
    moves.each((from, to, chance) => {
      for (let count = 0; count < kept.length; count++) sums[count][from * phases + to] += chance * kept[count];
    });
  }
  return { ...source, moves: sums.map((data) => SparseMatrix.fromDense({ rows: phases, columns: phases, data })) };
}
