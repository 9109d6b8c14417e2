/** The exact methods for contention channels. */
import { Unsolved, type WorkLimit } from "../../numerics/work-limit.js";
import { hasFractionalSpacing } from "../../scenario/measures/catalogue.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import type { ContentionModel } from "../../scenario/model/model.js";
import { rounded } from "../shared/values.js";
import type { Solution, Solver } from "../solver.js";
import { blockedAccess, givenWork } from "./blocked.js";
import { capacityOf, hasExactCapacity } from "./capacity.js";
import { isStable } from "./drift.js";
import { freeAccess } from "./free/index.js";
import { contentionSolution } from "./results.js";
import { singleTree } from "./single.js";
import { CHANNEL_PROCESSES, PhasedTraffic } from "./traffic.js";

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

function channelSolution(model: ContentionModel, limit: WorkLimit): Solution | string | undefined {
  const { arrivals, tree, access } = model;
  if (access.mechanism === "single" || hasFractionalSpacing(model)) return undefined;
  if (!arrivals) return contentionSolution(givenWork(tree.work ?? [], access, limit));
  const traffic = PhasedTraffic.of(arrivals, limit);
  if (!traffic) return "sessions have no finite set of phases, which the exact methods for contention need";
  // A truncated chain has a stationary law even where large trees, once reached, go on growing.
  if (!hasExactCapacity(access) && !isStable(arrivals, tree, access, limit)) return "the channel is unstable";
  if (access.mechanism !== "free") return contentionSolution(blockedAccess(arrivals, traffic, tree, access, limit));
  const results = freeAccess(traffic, arrivalRate(model), tree, access, limit);
  return typeof results === "string" ? results : contentionSolution(results);
}
