import type { ReplicationContext } from "../context.js";
import type { EventObserver } from "../observer.js";
import type { EventActivationRule } from "../rules/activation.js";
import { baseSpeed } from "../timebase.js";
import type { WorkloadTracker } from "../workload.js";
import { AttemptMeter, GapMeter } from "./attempts.js";
import { BATCH_MEASURES, EventBatchMeter } from "./batches.js";
import { EventContentsMeter, WorkMeter } from "./contents.js";
import { CYCLE_MEASURES, EventAsleepMeter, EventCycleMeter, PeriodMeter } from "./periods.js";
import { SelectedMeter, selectionsOf } from "./selected.js";

interface MeteredParts {
  readonly activation: EventActivationRule | undefined;
  readonly workload: WorkloadTracker | undefined;
}

type MakeMeter = (parts: MeteredParts) => EventObserver | undefined;

/** The meters, beyond the default one, that the model's measures need. */
export function eventMeters(context: ReplicationContext, parts: MeteredParts): EventObserver[] {
  return context.cache.once("meters", () => neededMeters(context)).flatMap((make) => make(parts) ?? []);
}

/** A meter that keeps nothing from one customer to the next is made once, for all short runs of the replication. */
function neededMeters(context: ReplicationContext): MakeMeter[] {
  const { model, recorders, tickRecorders } = context;
  const { batch } = model.server;
  const selections = selectionsOf(context);
  const asleep = tickRecorders.ratio("asleep");
  const byPhase = recorders.quantities("system").some(({ phase }) => phase !== undefined);
  const contents = (byPhase || tickRecorders.needs("queue", "serving", "orbit")) && new EventContentsMeter(context);
  const attempts =
    tickRecorders.needs("found", "blocking", "attempts", "abandonment", "answeredWithin") && new AttemptMeter(context);
  const meters: (MakeMeter | false | undefined)[] = [
    contents && (() => contents),
    attempts && (() => attempts),
    tickRecorders.needs("work", "workFound") &&
      (({ workload }) => workload && new WorkMeter(workload, baseSpeed(model), context)),
    tickRecorders.needs("interarrival", "interdeparture") && (() => new GapMeter(context)),
    selections.times.length + selections.losses.length > 0 && (() => new SelectedMeter(selections)),
    batch &&
      tickRecorders.needs(...BATCH_MEASURES) &&
      (({ activation }) => new EventBatchMeter(batch.max, activation, context)),
    tickRecorders.needs("idlePeriod", "busyPeriod") && (() => new PeriodMeter(context)),
    tickRecorders.needs(...CYCLE_MEASURES) && (({ activation }) => new EventCycleMeter(activation, context)),
    asleep && (({ activation }) => new EventAsleepMeter(activation, asleep)),
  ];
  return meters.filter((make) => typeof make === "function");
}
