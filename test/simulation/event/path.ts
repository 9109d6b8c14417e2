import { checkScenario } from "../../../src/scenario/index.js";
import { assembleEventKernel } from "../../../src/simulation/event/assemble.js";
import { ReplicationContext } from "../../../src/simulation/event/context.js";
import { Preemptor } from "../../../src/simulation/event/interruptions/preemption.js";
import { EventObserver } from "../../../src/simulation/event/observer.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { Recorders } from "../../../src/simulation/recorders/recorders.js";

/** Writes down each customer's fate, by its number. */
export class FateLog extends EventObserver {
  fates = [];

  left({ customers, clock, now, ticks, unitNow, observers }, customer, fate) {
    const since = customers.since.get(customer);
    const served = fate === "served" || fate === "collided";
    this.fates[customers.number[customer]] = {
      fate,
      classIndex: customers.classIndex[customer],
      preemptions:
        (fate === "refused" ? 0 : observers.find((part) => part instanceof Preemptor)?.counts.get(customer)) ?? 0,
      at: unitNow,
      start: served ? (clock.origin + since + customers.wait[customer]) / ticks : undefined,
      stay: fate === "refused" ? 0 : (now - since) / ticks,
    };
  }
}

/** A path that is measured from the start. `script` lists [arrival time, work] in place of the model's draws. */
export function eventPath(scenario, { seed = 1, script } = {}) {
  const model = checkScenario({ model: "event", ...scenario });
  const recorders = new Recorders(model);
  const context = new ReplicationContext(model, new Streams({ seed, stage: "test", index: 0 }), recorders);
  const log = new FateLog();
  const timeOf = (customer) => (customer < 0 ? 0 : context.inTicks(script[customer]?.[0] ?? Infinity));
  const source = script && {
    begin(schedule) {
      this.advance(schedule, -1);
    },
    advance: (schedule, customer) => schedule.after(timeOf(customer + 1) - timeOf(customer)),
  };
  const scripted = { next: (customer) => context.inTicks(script[customer][1]) };
  const work = script?.[0].length > 1 ? (model.classes?.names ?? [""]).map(() => scripted) : undefined;
  const kernel = assembleEventKernel(context, { source, work, observers: [log] });
  kernel.startMeasuring(-1);
  return { kernel, recorders, fates: log.fates, ticks: context.ticks };
}
