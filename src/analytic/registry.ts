/** Every exact method and every approximation, by kind of model. The cheapest solver is asked first. */

import type { EventModel, Model, NetworkModel } from "../scenario/model/model.js";
import { largeTreeCapacity, linearTrees, stretchedWork } from "./contention/approximations.js";
import {
  branchingProcess,
  channelBalance,
  miniSlotRecursion,
  rootChain,
  rootCollocation,
} from "./contention/solvers.js";
import { activationCycles } from "./event/activation/index.js";
import { bulkService } from "./event/bulk/index.js";
import { bulkWithTimeout } from "./event/bulk/timeout.js";
import { eventConservation } from "./event/conservation.js";
import { periodicPath } from "./event/deterministic/index.js";
import { gapCorrelation } from "./event/gap-correlation.js";
import { poissonForPeriodic, simplerGates, twoMoments } from "./event/gi/approximations.js";
import { renewalToExponential } from "./event/gi/gimc.js";
import { renewalToPhases } from "./event/gi/giph1.js";
import { periodicSources } from "./event/gi/ndd1.js";
import { latticeCustomer } from "./event/lattice/customer.js";
import { latticeQueue } from "./event/lattice/gig1.js";
import { crommelin, erlangToConstant } from "./event/lattice/mdc.js";
import { lindleyEquation } from "./event/lindley/index.js";
import { mapGi1 } from "./event/map/index.js";
import { unlimitedServers } from "./event/markov/mg-infinity-aloha.js";
import { erlangDelay } from "./event/markov/mmc-erlang-c.js";
import { offeredWait } from "./event/markov/mmc-general-patience.js";
import { erlangPriority } from "./event/markov/mmc-priority.js";
import { birthDeath, engsetBound } from "./event/markov/mmck-erlang-a-engset.js";
import { phaseChain } from "./event/markov/phases/index.js";
import { steadyChain, transientChain } from "./event/markov/plain-chain.js";
import { processorSharingGroups } from "./event/markov/processor-sharing.js";
import { weightedSharing } from "./event/markov/weighted-sharing.js";
import { mg1Disciplines } from "./event/mg1/disciplines.js";
import { completionTimes } from "./event/mg1/interruptions.js";
import { finiteCapacity } from "./event/mg1/mg1k.js";
import { pollaczekKhinchine } from "./event/mg1/pollaczek-khinchine.js";
import { shortestFirst } from "./event/mg1/shortest.js";
import { asymptoticBounds } from "./network/approximations/bounds.js";
import { bardSchweitzer } from "./network/approximations/closed.js";
import { openDecomposition } from "./network/approximations/open.js";
import { networkChain } from "./network/chain/index.js";
import { trafficEquations } from "./network/conservation.js";
import { productForm } from "./network/product-form/index.js";
import { singleQueue } from "./network/single-queue.js";
import { scheduledNetworkChain, scheduledStationChain } from "./schedule/chain/index.js";
import { scheduledQueue } from "./schedule/queue/index.js";
import { scheduledUnlimited } from "./schedule/unlimited/index.js";
import { batchApproximations } from "./slotted/batch/approximations.js";
import { batchServer } from "./slotted/batch/solver.js";
import { slottedConservation, zeroCapacity } from "./slotted/conservation.js";
import { generalSolver } from "./slotted/general/index.js";
import { multiserverPole, overflowAsLoss } from "./slotted/multiserver/approximations.js";
import { multiserver } from "./slotted/multiserver/index.js";
import { activeSessions } from "./slotted/sessions/active.js";
import { sessions } from "./slotted/sessions/index.js";
import { fluidFlow, singleServerPole } from "./slotted/single-server/approximations.js";
import { classWork } from "./slotted/single-server/class-work.js";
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
      slottedConservation,
      zeroCapacity,
      batchServer,
      singleServerMoments,
      classWork,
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
      miniSlotRecursion,
      rootCollocation,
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
      erlangPriority,
      unlimitedServers,
      birthDeath,
      offeredWait,
      processorSharingGroups,
      weightedSharing,
      phaseChain,
      eventConservation,
      gapCorrelation,
      pollaczekKhinchine,
      activationCycles,
      mg1Disciplines,
      completionTimes,
      shortestFirst,
      crommelin,
      finiteCapacity,
      bulkService,
      bulkWithTimeout,
      renewalToExponential,
      renewalToPhases,
      erlangToConstant,
      mapGi1,
      latticeQueue,
      latticeCustomer,
      lindleyEquation,
      periodicSources,
      periodicPath,
    ],
    approximators: [
      engsetBound,
      twoMoments,
      poissonForPeriodic,
      simplerGates,
    ],
  },
  network: {
    solvers: [
      productForm,
      trafficEquations,
      singleQueue(() => METHODS.event.solvers),
      networkChain,
    ],
    approximators: [
      openDecomposition,
      bardSchweitzer,
      asymptoticBounds,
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

/** The only methods that are asked about a model with a `schedule`. Their solutions have `inInterval`. */
// biome-ignore format: one method a line
export const SCHEDULE_SOLVERS: {
  readonly event: readonly Solver<EventModel>[];
  readonly network: readonly Solver<NetworkModel>[];
} = {
  event: [
    scheduledQueue,
    scheduledUnlimited,
    scheduledStationChain,
  ],
  network: [
    scheduledUnlimited,
    scheduledNetworkChain,
  ],
};
