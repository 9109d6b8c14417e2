import { classCount } from "../../../scenario/model/classes.js";
import type { RetrialOrbit } from "../admission.js";
import type { ReplicationContext } from "../context.js";
import type { Customers } from "../customers.js";
import type { Preemptor } from "../interruptions/preemption.js";
import type { EventObserver } from "../observer.js";
import type { EventActivationRule } from "../rules/activation.js";
import { baseSpeed } from "../timebase.js";
import { BATCH_MEASURES, EventBatchMeter } from "./batches.js";
import { WorkSelectionMeter } from "./by-work.js";
import { CLASS_COUNTS, ClassUtilisationMeter, EventClassMeter } from "./classes.js";
import { EventContentsMeter, WorkMeter } from "./contents.js";
import { FoundMeter, GapMeter, OutcomeMeter, OutcomeSums } from "./customers.js";
import { CYCLE_MEASURES, EventAsleepMeter, EventCycleMeter, PeriodMeter } from "./periods.js";
import { EventPhaseMeter, phaseSelectionsOf } from "./phases.js";
import { EventSequenceMeter } from "./sequences.js";
import type { WorkloadTracker } from "./workload.js";

interface MeteredParts {
  readonly customers: Customers;
  readonly activation: EventActivationRule | undefined;
  readonly workload: WorkloadTracker | undefined;
  readonly orbit: RetrialOrbit | undefined;
  readonly preemptor: Preemptor | undefined;
}

type MakeMeter = (parts: MeteredParts) => EventObserver | undefined;

/** The meters that all replicas of a station share, since they record sums over them. */
export function summingMeters({ model, tickRecorders, cache }: ReplicationContext, replicas: number): EventObserver[] {
  const { byClass, pooled } = cache.once("counts", () => ({
    byClass: CLASS_COUNTS.map((name) => tickRecorders.byClass(name, false)),
    // The default meter sums `system` and `throughput` itself.
    pooled: CLASS_COUNTS.map((name) => (replicas > 1 && name !== "system" ? tickRecorders.pooled(name) : undefined)),
  }));
  return [
    ...(byClass.some(Boolean) ? [new EventClassMeter(classCount(model), byClass)] : []),
    ...(pooled.some(Boolean) ? [new EventClassMeter(1, pooled)] : []),
  ];
}

/** The other meters that one replica needs for the model's measures, beyond the default one. */
export function eventMeters(
  context: ReplicationContext,
  replicas: number,
  parts: MeteredParts,
): (EventObserver | undefined)[] {
  return context.cache.once("meters", () => neededMeters(context, replicas)).map((make) => make(parts));
}

/** What keeps nothing from one customer to the next is made once, for all short runs of the replication. */
function neededMeters(context: ReplicationContext, replicas: number): MakeMeter[] {
  const { model, tickRecorders } = context;
  const { batch } = model.server;
  const contents = new EventContentsMeter(context, replicas);
  const outcomes = new OutcomeSums(context);
  const phases = phaseSelectionsOf(context);
  const byWork = new WorkSelectionMeter(context);
  const found = tickRecorders.byClass("found");
  const utilisation = tickRecorders.byClass("utilisation", false);
  const asleep = tickRecorders.ratio("asleep");
  const meters: (MakeMeter | false | undefined)[] = [
    contents.isNeeded && (() => contents),
    outcomes.isNeeded && ((parts) => new OutcomeMeter(outcomes, parts, context)),
    byWork.isNeeded && (() => byWork),
    found && (() => new FoundMeter(found)),
    utilisation && (({ customers }) => new ClassUtilisationMeter(utilisation, context, customers)),
    phases.length > 0 && (({ activation }) => new EventPhaseMeter(phases, classCount(model), activation)),
    tickRecorders.needs("work", "workFound") &&
      (({ workload }) => workload && new WorkMeter(workload, baseSpeed(model), context)),
    tickRecorders.needs("interarrival", "interdeparture") && (() => new GapMeter(context)),
    context.recorders.needsSequences("wait", "delay") && (() => new EventSequenceMeter(context)),
    batch &&
      tickRecorders.needs(...BATCH_MEASURES) &&
      (({ activation }) => new EventBatchMeter(batch.max, activation, context, replicas)),
    tickRecorders.needs("idlePeriod", "busyPeriod") && (({ activation }) => new PeriodMeter(activation, context)),
    tickRecorders.needs(...CYCLE_MEASURES) && (({ activation }) => new EventCycleMeter(activation, context)),
    asleep && (({ activation }) => new EventAsleepMeter(activation, asleep)),
  ];
  return meters.filter((make) => typeof make === "function");
}
