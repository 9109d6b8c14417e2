/** Any small station or network whose times are all of phase type, under a schedule. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { WorkLimit } from "../../../numerics/work-limit.js";
import { sourceCount, streamsOf } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel, NetworkModel } from "../../../scenario/model/model.js";
import { allSteps, queuesOf, subjectOf } from "../../../scenario/model/network.js";
import { PHASE_CHAIN_COST } from "../../event/costs.js";
import { isMarkovian as isMarkovianStation, phaseChain } from "../../event/markov/phases/index.js";
import { arrivingKinds, kindsOf } from "../../event/markov/phases/kinds.js";
import type { Now } from "../../event/markov/phases/station.js";
import { isMarkovian as isMarkovianNetwork, networkChain, whyNoChain } from "../../network/chain/index.js";
import { namedSolution } from "../../shared/solution.js";
import { type Solution, type Solver, solutionBy } from "../../solver.js";
import { stability } from "../../stability.js";
import { scheduledQueue } from "../queue/index.js";
import { isScheduled, SCHEDULE_FEATURES, type ScheduledModel } from "../scheduled.js";
import { ChainCourse, type Course } from "./course.js";
import { networkRules } from "./network.js";
import { CourseResults } from "./results.js";
import type { Subject, TimedRules } from "./rules.js";
import { type ChainLimits, limitsFor } from "./size.js";
import { stationRules } from "./station.js";

export const scheduledStationChain: Solver<EventModel> = {
  method: "forward equations of the phases",
  byClass: true,
  accepts: [phaseChain.accepts.flat().filter((feature) => feature !== "collisions"), SCHEDULE_FEATURES],
  solve(model, limit) {
    if (!isScheduled(model) || !isMarkovianStation(model)) return undefined;
    const courseOf = lazyBy((who: number | undefined) => {
      const isNamed = model.measures.some((measure) => measure.named && subjectOf(measure)?.class === who);
      return courseWithin(
        model,
        limitsFor(model, isNamed, arrivingKinds(kindsOf(model, who)).length),
        limit,
        (now, own) => stationRules(model, who, now, own),
      );
    });
    // Of all customers together, this chain tells nothing more than that of the queue, which is far quicker.
    const isQueue = !hasAny(model, "speedBySystem") && solutionBy(scheduledQueue, model, limit) !== undefined;
    return whyNot(model) ?? solutionOf(model, (subject) => courseOf(subject.class), isQueue);
  },
};

export const scheduledNetworkChain: Solver<NetworkModel> = {
  method: "forward equations of the network",
  byClass: true,
  accepts: [...networkChain.accepts, SCHEDULE_FEATURES],
  solve(model, limit) {
    if (!isScheduled(model) || !isMarkovianNetwork(model)) return undefined;
    const isNamed = model.measures.some(({ named }) => named);
    const course = lazy(() =>
      courseWithin(model, limitsFor(model, isNamed), limit, (now, own) => networkRules(model, now, own)),
    );
    return whyNoChain(model) ?? whyNot(model) ?? solutionOf(model, course);
  },
};

function courseWithin<State>(
  model: ScheduledModel,
  allowed: ChainLimits,
  limit: WorkLimit,
  rules: (now: Now, limit: WorkLimit) => TimedRules<State>,
): Course {
  const own = new WorkLimit(allowed.operations, limit);
  return new ChainCourse(model, (now) => rules(now, own), allowed, own);
}

function whyNot(model: ScheduledModel): string | undefined {
  const { repeat, backlog } = model.schedule;
  const queues = queuesOf(model);
  if (queues.some(({ queue, server }) => queue.discipline === "sharing" && server.scheduled?.count?.includes(0)))
    return "its Markov chain does not cover sharing with a count of 0";
  if (queues.some(({ server }) => server.count === 0)) return "its Markov chain needs a server at some time";
  if (queues.some(({ queue, server }) => server.scheduled?.time && (server.batch || queue.preempt === "resample")))
    return "its Markov chain does not cover a scheduled time with batches or `resample`";
  if (backlog > 0 && streamsOf(model).some((stream) => sourceCount(stream) < Infinity))
    return "its Markov chain does not cover a backlog with finite sources";
  if (
    backlog > 0 &&
    queues.some(({ queue }) => queue.capacity === 0 && !["fifo", "sharing"].includes(queue.discipline))
  )
    return "its Markov chain does not keep the order of a backlog where there are no waiting places";
  // A storm of retries may be far too rare to show in the periods that are followed.
  const mayStorm =
    model.kind === "network" &&
    hasAny(model, "stepRetries") &&
    allSteps(model).some((step) => step.type === "to" && step.timeout && !step.cancel);
  return repeat && (stability(model).reason || mayStorm)
    ? "it is not certain that there is a periodic state"
    : undefined;
}

function solutionOf(model: ScheduledModel, courseOf: (subject: Subject) => Course, onlyByClass = false): Solution {
  const resultsOf = lazyBy(
    (subject: Subject) => new CourseResults(model, subject, () => courseOf(subject)),
    (subject) => `${subject.station},${subject.class}`,
  );
  const solution = (interval?: number): Solution => {
    const of = (subject: Subject): Solution =>
      onlyByClass && subject.class === undefined ? { cost: 0 } : namedSolution(0, resultsOf(subject).named(interval));
    return {
      cost: PHASE_CHAIN_COST,
      law: (quantity) => of(quantity).law?.(quantity),
      moment: (quantity, which) => of(quantity).moment?.(quantity, which),
      scalar: (scalar) => of(scalar).scalar?.(scalar),
      inInterval: solution,
    };
  };
  return solution();
}
