import { classCount } from "../../../scenario/model/classes.js";
import type { RetrialOrbit } from "../admission.js";
import type { ReplicationContext } from "../context.js";
import type { Preemptor } from "../interruptions/preemption.js";
import type { EventObserver } from "../observer.js";
import type { EventActivationRule } from "../rules/activation.js";
import { baseSpeed } from "../timebase.js";
import { BATCH_MEASURES, EventBatchMeter } from "./batches.js";
import { CLASS_COUNTS, ClassUtilisationMeter, EventClassMeter } from "./classes.js";
import { EventContentsMeter, WorkMeter } from "./contents.js";
import { FoundMeter, GapMeter, OutcomeMeter, OutcomeSums } from "./customers.js";
import { CYCLE_MEASURES, EventAsleepMeter, EventCycleMeter, PeriodMeter } from "./periods.js";
import { EventPhaseMeter, phaseSelectionsOf } from "./phases.js";
import type { WorkloadTracker } from "./workload.js";

interface MeteredParts {
  readonly activation: EventActivationRule | undefined;
  readonly workload: WorkloadTracker | undefined;
  readonly orbit: RetrialOrbit | undefined;
  readonly preemptor: Preemptor | undefined;
}

type MakeMeter = (parts: MeteredParts) => EventObserver | undefined;

/** The meters, beyond the default one, that the model's measures need. */
export function eventMeters(context: ReplicationContext, parts: MeteredParts): (EventObserver | undefined)[] {
  return context.cache.once("meters", () => neededMeters(context)).map((make) => make(parts));
}

/** What keeps nothing from one customer to the next is made once, for all short runs of the replication. */
function neededMeters(context: ReplicationContext): MakeMeter[] {
  const { model, tickRecorders } = context;
  const { batch } = model.server;
  const contents = new EventContentsMeter(context);
  const outcomes = new OutcomeSums(context);
  const phases = phaseSelectionsOf(context);
  const found = tickRecorders.byClass("found");
  const utilisation = tickRecorders.byClass("utilisation", false);
  const asleep = tickRecorders.ratio("asleep");
  const meters: (MakeMeter | false | undefined)[] = [
    contents.isNeeded && (() => contents),
    outcomes.isNeeded && ((parts) => new OutcomeMeter(outcomes, parts, context)),
    found && (() => new FoundMeter(found)),
    CLASS_COUNTS.some((name) => tickRecorders.byClass(name, false)) && (() => new EventClassMeter(context)),
    utilisation && (() => new ClassUtilisationMeter(utilisation, context)),
    phases.length > 0 && (() => new EventPhaseMeter(phases, classCount(model))),
    tickRecorders.needs("work", "workFound") &&
      (({ workload }) => workload && new WorkMeter(workload, baseSpeed(model), context)),
    tickRecorders.needs("interarrival", "interdeparture") && (() => new GapMeter(context)),
    batch &&
      tickRecorders.needs(...BATCH_MEASURES) &&
      (({ activation }) => new EventBatchMeter(batch.max, activation, context)),
    tickRecorders.needs("idlePeriod", "busyPeriod") && (() => new PeriodMeter(context)),
    tickRecorders.needs(...CYCLE_MEASURES) && (({ activation }) => new EventCycleMeter(activation, context)),
    asleep && (({ activation }) => new EventAsleepMeter(activation, asleep)),
  ];
  return meters.filter((make) => typeof make === "function");
}
