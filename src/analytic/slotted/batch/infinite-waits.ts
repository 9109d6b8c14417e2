/** The waits under infinite capacity. The work ahead of a customer's batch is its queueing wait. */
import { row, timesVector } from "../../../numerics/matrix.js";
import { addAt, total } from "../../../numerics/pmf/index.js";
import { firstTerms, lengthWithin, type TailedSequence } from "../../../numerics/structured/geometric-tail.js";
import type { InfiniteCapacityChain } from "./infinite-capacity.js";
import { advance, composeKernels, isEmptyKernel, isNegligible, timesCount, WHAT } from "./joint-pmf.js";
import { TAIL_CUT_OFF } from "./linear-recursion.js";
import { enter, grown, type OpenBatchesByWait, type WaitRates, withPostponed } from "./tagged-customer.js";
import { delayed, type WorkloadSources } from "./workload-chain.js";

export function infiniteWaits(chain: InfiniteCapacityChain): WaitRates {
  const { station, work: workChain, decisions } = chain;
  const { width, phases, sizeBiasedSlot, timeout, limit } = station;
  const sources = chain.sourcesOf(decisions);
  const series = workChain.closers(sources);
  const { period: stride, ratio } = series;
  // Beyond both of these levels, every batch fills in time and the waits have the geometric tail of the workload.
  const levels = Math.max(
    series.head.length / stride,
    station.fillTime(lengthWithin(series, TAIL_CUT_OFF) / stride) + 1,
  );
  limit.hold(3 * levels * stride, WHAT);
  const closers = firstTerms(series, levels * stride, limit);
  const prompt = closedAtOnce(chain, closers);
  const queueing = prompt.slice();
  const entries: OpenBatchesByWait = [];
  for (const { work, busy, landed } of workChain.descend(sources, closers)) {
    const open = advance(busy, sizeBiasedSlot, limit, width);
    if (work === 0) addAt(open, 0, advance(decisions.idle, sizeBiasedSlot, limit, width));
    addAt(open, 0, timesCount(landed, phases));
    queueing[work] += total(open);
    const { filled, rest } = grown(station, open, work);
    prompt[work] += filled;
    if (rest && work >= (timeout ?? 0)) enter(entries, work, rest);
  }
  const tailed = (head: Float64Array): TailedSequence => ({ head, period: 1, ratio });
  function* byAge(): Generator<[number, OpenBatchesByWait]> {
    // Whatever the age at arrival, these have waited for the timeout if there is one.
    yield [0, entries];
    if (timeout !== undefined) yield* earlyEntries(chain, sources, timeout);
  }
  return withPostponed(station, { queueing: tailed(queueing), prompt: tailed(prompt) }, byAge);
}

/** Customers whose batch closes in their own slot, by their wait. */
function closedAtOnce({ station, work }: InfiniteCapacityChain, closers: Float64Array): Float64Array {
  const { max, width, phases, service, limit } = station;
  const { edge, overflow } = work.closings;
  const byWork = (customers: (at: number) => number): Float64Array => {
    limit.spend(10 * closers.length + overflow.data.length, WHAT);
    const weights = new Float64Array(overflow.rows).map((_, at) => customers(at));
    return timesVector({ rows: closers.length / overflow.rows, columns: overflow.rows, data: closers }, weights);
  };
  const first = byWork((at) => total(row(overflow, at)) * (max - Math.floor((edge + at) / phases)));
  let further: Float64Array = new Float64Array(first.length);
  for (let from = Math.floor((overflow.columns - 1) / width) * width; from > 0; from -= width) {
    const closing = byWork((at) => max * total(row(overflow, at).subarray(from)));
    addAt(closing, 0, further);
    further = delayed(closing, 1, service(max).pmf(), station);
  }
  addAt(first, 0, further);
  return first;
}

/**
 * For each age of the batch at the customer's arrival: the entries by queueing wait, where that is below the timeout.
 * A batch that was opened with more than `timeout` slots of work ahead is taken to be opened with just that many.
 */
function* earlyEntries(
  chain: InfiniteCapacityChain,
  sources: WorkloadSources,
  timeout: number,
): Generator<[number, OpenBatchesByWait]> {
  const { station } = chain;
  const { width, phases, slot, sizeBiasedSlot, fewIn, limit } = station;
  const { opened, fresh, idleByAge } = chain.follow(sources);
  const lastOpened = opened.findLastIndex((open) => !isNegligible(open));
  const firstCustomers: OpenBatchesByWait = [timesCount(fresh, phases)];
  for (let wait = 1; wait <= Math.min(lastOpened, timeout - 1); wait++) {
    enter(firstCustomers, wait, advance(timesCount(opened[wait], phases), fewIn(wait), limit, width));
  }
  yield [0, firstCustomers];
  for (let age = 1; age <= timeout; age++) {
    const entries: OpenBatchesByWait = [];
    enter(entries, 0, advance(idleByAge[age - 1], sizeBiasedSlot, limit, width));
    let since = composeKernels(fewIn(age - 1), sizeBiasedSlot, limit, width);
    for (let wait = 0; age + wait <= lastOpened && !isEmptyKernel(since); wait++) {
      enter(entries, wait, advance(opened[age + wait], since, limit, width));
      since = composeKernels(since, slot, limit, width);
    }
    yield [age, entries];
  }
}
