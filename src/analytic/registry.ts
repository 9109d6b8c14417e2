/** Every exact method and every approximation, by kind of model. Cost, not place in a list, decides who is asked first. */
import type { Model } from "../scenario/model/model.js";
import { largeTreeCapacity, linearTrees, stretchedWork } from "./contention/approximations.js";
import { branchingProcess, channelBalance, contenders, rootChain } from "./contention/solvers.js";
import { bulkService } from "./event/bulk/index.js";
import { bulkWithTimeout } from "./event/bulk/timeout.js";
import { eventConservation } from "./event/conservation.js";
import { poissonForPeriodic, simplerGates, twoMoments } from "./event/gi/approximations.js";
import { crommelin, erlangToConstant } from "./event/gi/crommelin.js";
import { renewalToExponential } from "./event/gi/gimc.js";
import { renewalToPhases } from "./event/gi/giph1.js";
import { periodicSources } from "./event/gi/periodic.js";
import { latticeCustomer } from "./event/lattice/customer.js";
import { latticeQueue } from "./event/lattice/index.js";
import { phasedArrivals } from "./event/map/index.js";
import { birthDeath } from "./event/markov/birth-death.js";
import { engsetBound } from "./event/markov/engset-bound.js";
import { erlangDelay } from "./event/markov/erlang-c.js";
import { offeredWait } from "./event/markov/offered-wait.js";
import { phaseChain } from "./event/markov/phases/index.js";
import { steadyChain, transientChain } from "./event/markov/plain-chain.js";
import { sharedGroups } from "./event/markov/shared-groups.js";
import { unlimitedServers } from "./event/markov/unlimited.js";
import { mg1Orders } from "./event/mg1/disciplines.js";
import { finiteRoom } from "./event/mg1/finite-capacity.js";
import { pollaczekKhinchine } from "./event/mg1/index.js";
import { batchApproximations } from "./slotted/batch/approximations.js";
import { batchServer } from "./slotted/batch/solver.js";
import { conservation, noRoom } from "./slotted/conservation.js";
import { generalSolver } from "./slotted/general/index.js";
import { multiserverPole, overflowAsLoss } from "./slotted/multiserver/approximations.js";
import { multiserver } from "./slotted/multiserver/index.js";
import { activeSessions } from "./slotted/sessions/active.js";
import { sessions } from "./slotted/sessions/index.js";
import { fluidFlow, singleServerPole } from "./slotted/single-server/approximations.js";
import { singleServerMoments } from "./slotted/single-server/closed-forms.js";
import { embeddedCycle } from "./slotted/single-server/cycle-solver.js";
import { taggedCustomer } from "./slotted/single-server/tagged-customer.js";
import { workWalk } from "./slotted/single-server/unfinished-work.js";
import type { Approximator, Solver } from "./solver.js";

export interface Methods<M extends Model> {
  readonly solvers: readonly Solver<M>[];
  readonly approximators: readonly Approximator<M>[];
}

// biome-ignore format: one method a line
export const METHODS: { readonly [Kind in Model["kind"]]: Methods<Extract<Model, { kind: Kind }>> } = {
  slotted: {
    solvers: [
      conservation,
      noRoom,
      batchServer,
      singleServerMoments,
      workWalk,
      embeddedCycle,
      taggedCustomer,
      multiserver,
      sessions,
      activeSessions,
      generalSolver,
    ],
    approximators: [
      batchApproximations,
      singleServerPole,
      fluidFlow,
      multiserverPole,
      overflowAsLoss,
    ],
  },
  contention: {
    solvers: [
      channelBalance,
      contenders,
      rootChain,
      branchingProcess,
    ],
    approximators: [
      largeTreeCapacity,
      stretchedWork,
      linearTrees,
    ],
  },
  event: {
    solvers: [
      erlangDelay,
      unlimitedServers,
      birthDeath,
      offeredWait,
      sharedGroups,
      phaseChain,
      eventConservation,
      pollaczekKhinchine,
      mg1Orders,
      crommelin,
      finiteRoom,
      bulkService,
      bulkWithTimeout,
      renewalToExponential,
      renewalToPhases,
      erlangToConstant,
      phasedArrivals,
      latticeQueue,
      latticeCustomer,
      periodicSources,
    ],
    approximators: [
      engsetBound,
      twoMoments,
      poissonForPeriodic,
      simplerGates,
    ],
  },
  chain: {
    solvers: [
      steadyChain,
      transientChain,
    ],
    approximators: [
    ],
  },
};
