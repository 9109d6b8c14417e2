/** The exact methods for contention channels. */
import { Unsolved, type WorkLimit } from "../../numerics/work-limit.js";
import { hasFractionalSpacing } from "../../scenario/measures/catalogue.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import type { ContentionModel, SpacedFrame } from "../../scenario/model/model.js";
import { namedSolution } from "../shared/solution.js";
import { rounded } from "../shared/values.js";
import type { Solution, Solver } from "../solver.js";
import { blockedAccess, coarseFirst, givenWork } from "./blocked.js";
import { capacityOf, hasExactCapacity } from "./capacity.js";
import { collocatedMoments } from "./collocation/index.js";
import { isStable } from "./drift.js";
import { freeAccess } from "./free/index.js";
import { contentionSolution } from "./results.js";
import { spacingOf } from "./schedule.js";
import { singleTree } from "./single.js";
import { CHANNEL_PROCESSES, PhasedTraffic, slotPoissonRate } from "./traffic.js";

const UNSTABLE = "the channel is unstable";

export const channelBalance: Solver<ContentionModel> = {
  method: "balance of arrivals and slots",
  accepts: [CHANNEL_PROCESSES, ["single", "gated", "free", "static", "dynamic", "frame", "breadthFirst", "givenWork"]],
  solve: (model) => ({
    cost: 1,
    scalar({ name }) {
      const { access, tree } = model;
      if (name === "throughput") return rounded(arrivalRate(model));
      if (name !== "capacity" || access.mechanism === "single") return undefined;
      if (!hasExactCapacity(access))
        throw new Unsolved(
          "there is no exact capacity, because the slots per request of large trees oscillate with their size",
        );
      return rounded(capacityOf(access, tree.branches), 1e-12);
    },
  }),
};

export const miniSlotRecursion: Solver<ContentionModel> = {
  method: "recursion over the mini-slots",
  accepts: ["independent", "single", "breadthFirst"],
  solve: ({ arrivals, tree }, limit) =>
    arrivals?.process === "independent" ? singleTree(arrivals.count, tree, limit) : undefined,
};

export const rootChain: Solver<ContentionModel> = {
  method: "Markov chain of the roots",
  accepts: [CHANNEL_PROCESSES, ["gated", "static", "dynamic", "frame", "breadthFirst", "givenWork"]],
  solve: channelSolution,
};

export const branchingProcess: Solver<ContentionModel> = {
  method: "branching process of the nodes",
  accepts: [CHANNEL_PROCESSES, ["free", "frame", "breadthFirst"]],
  solve: channelSolution,
};

/** From this share of the gated capacity on, collocation is cheaper than a chain with a state for each tree length. */
const HEAVY_LOAD = 0.75;
/** From this share on, that chain takes more than a second at its finest truncation. */
const NEAR_CAPACITY = 0.96;

function gatedLoad(
  rate: number,
  access: { readonly frame?: SpacedFrame },
  { branches }: ContentionModel["tree"],
): number {
  return (rate * spacingOf(access).length) / Math.log(branches);
}

export const rootCollocation: Solver<ContentionModel> = {
  method: "collocation over the size of the roots",
  accepts: ["independent", "gated", "free", "frame", "breadthFirst"],
  solve({ arrivals, tree, access }, limit) {
    const rate = slotPoissonRate(arrivals);
    if (!arrivals || !rate || (access.mechanism !== "gated" && access.mechanism !== "free")) return undefined;
    if (hasExactCapacity(access)) return undefined;
    if (gatedLoad(rate, access, tree) < HEAVY_LOAD) return undefined;
    const frame = spacingOf(access);
    if (!isStable(arrivals, tree, access, limit)) return UNSTABLE;
    const newcomers = access.mechanism === "free" ? rate * frame.distance : 0;
    return namedSolution(5e6, collocatedMoments({ ...frame, rate, newcomers }, tree, limit));
  },
};

function channelSolution(model: ContentionModel, limit: WorkLimit): Solution | string | undefined {
  const { arrivals, tree, access } = model;
  if (access.mechanism === "single" || hasFractionalSpacing(model)) return undefined;
  if (!arrivals) return contentionSolution(givenWork(tree.work ?? [], access, limit));
  const traffic = PhasedTraffic.of(arrivals, limit);
  if (!traffic) return "sessions have no finite set of phases, which the exact methods for contention need";
  // A truncated chain has a stationary law even where large trees, once reached, go on growing.
  if (!hasExactCapacity(access) && !isStable(arrivals, tree, access, limit)) return UNSTABLE;
  if (access.mechanism === "gated" && gatedLoad(traffic.poisson ?? 0, access, tree) > NEAR_CAPACITY)
    return contentionSolution(
      coarseFirst((truncation) => blockedAccess(arrivals, traffic, tree, access, limit, truncation)),
    );
  if (access.mechanism !== "free") return contentionSolution(blockedAccess(arrivals, traffic, tree, access, limit));
  const results = freeAccess(traffic, arrivalRate(model), tree, access, limit);
  return typeof results === "string" ? results : contentionSolution(results);
}
