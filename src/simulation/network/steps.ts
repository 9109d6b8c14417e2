import type { NetworkModel } from "../../scenario/model/model.js";
import { assembleEventKernel } from "../event/assemble.js";
import type { ReplicationContext } from "../event/context.js";
import { EVENT_PRIORITY } from "../event/event-list.js";
import { stepperOf } from "../event/stepper.js";
import { EventStepLog, scheduleNotes } from "../event/steps.js";
import type { ReplicateOptions } from "../simulator.js";
import { nameList, type StepTable } from "../step-table.js";

/** The first events of one path, each with the number that it leaves at every station that is not empty. */
export function networkSteps(
  context: ReplicationContext<NetworkModel>,
  count: number,
  options: ReplicateOptions,
): StepTable {
  const { classes, arrivals } = context.model;
  const log = new EventStepLog(classes?.names ?? [], count);
  const note = (what: string, frame: number): void =>
    log.note(what, { customers: kernel.table, present: 0, name: undefined }, frame);
  const kernel = assembleEventKernel(context, {
    ...options,
    observers: [log],
    pathObserver: {
      blocked: (frame, station) => note(`waits for room at ${station}`, frame),
      timedOut: (frame) => note("times out", frame),
      finished: (frame, succeeded) => note(succeeded ? "is done" : "fails", frame),
    },
  });
  const step = stepperOf(kernel, context);
  const ofSchedule = scheduleNotes(context, kernel);
  const rows: string[][] = [];
  while (rows.length < count && step()) {
    if (kernel.events.nextPriority === EVENT_PRIORITY.continuation) continue;
    const event = [ofSchedule(), log.report()].filter(Boolean).join("; ");
    if (event === "") continue;
    const present = new Map<string | undefined, number>();
    for (const station of kernel.stations)
      if (station.present > 0) present.set(station.name, (present.get(station.name) ?? 0) + station.present);
    const time = Number(kernel.station.unitNow.toPrecision(arrivals.process === "trace" ? 13 : 8));
    rows.push([String(time), event, nameList([...present].map(([name, number]) => `${name}:${number}`))]);
  }
  return { columns: ["time", "event", "present"], rows };
}
