/**
 * The fewest among d sampled replicas, in the limit of many replicas (Vvedenskaya, Dobrushin and Karpelevich 1996;
 * Mitzenmacher 2001). If the share s(k) of the replicas has k or more customers, an arrival joins one of them with
 * probability s(k)^d.
 */
import { bisect } from "../../../numerics/roots.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";

/** The logarithm of a share below which nobody is taken to wait. */
const LEAST_SHARE = -700;

/** The mean number who wait at one replica with so many exponential `servers`, whose `load` is below 1. `sample` is 2 or more. */
export function meanFieldQueue(load: number, servers: number, sample: number, limit: WorkLimit): number {
  // Where all servers are busy, the flows across a level balance if s(k + 1) = load × s(k)^d.
  const next = (share: number): number => load * share ** sample;
  /** The balance of the lower levels leads from s(servers - 1) down to s(0), which must be 1. */
  const excess = (logShare: number): number => {
    limit.spend(100 * servers, "the mean field");
    let share = Math.exp(logShare);
    for (let k = servers - 1, above = next(share); k > 0 && share <= 1; k--)
      [share, above] = [(share ** sample + (k * (share - above)) / (load * servers)) ** (1 / sample), share];
    return share - 1;
  };
  if (excess(LEAST_SHARE) >= 0) return 0;
  let queue = 0;
  for (let share = next(next(Math.exp(bisect(excess, LEAST_SHARE, 0)))); share > 1e-17 * queue; share = next(share))
    queue += share;
  return queue;
}
