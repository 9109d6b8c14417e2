import { ScenarioError } from "../../scenario/error.js";
import { evaluate } from "../../scenario/expression/formula.js";
import { hasAny } from "../../scenario/model/features.js";
import { grouped } from "../../scenario/text/wording.js";
import { Timetable } from "../schedule/timetable.js";
import { RetrialOrbit } from "./admission.js";
import { CustomerStream } from "./arrivals/stream.js";
import type { KernelContext } from "./context.js";
import type { PendingEvent } from "./event-list.js";
import { CalendarFailures } from "./interruptions/failures.js";
import type { EventKernel } from "./kernel.js";
import type { EventStation } from "./station.js";
import { stationsOf } from "./timebase.js";

/** The effort that a path may take beyond `run.budget`: in any case, and for each customer. */
const ALLOWED_EFFORT = { least: 1e6, perCustomer: 1000 };

/**
 * A stepper for a path that cannot be cut short, as a replay or a log. Its customers are few enough, but quanta,
 * failures and retries can make any number of events out of them.
 */
export function budgetedStepperOf(kernel: EventKernel, context: KernelContext): () => boolean {
  const step = stepperOf(kernel, context);
  const { events } = kernel;
  const budget = Math.max(context.model.run.budget, ALLOWED_EFFORT.least);
  return () => {
    if (events.otherEvents <= budget + ALLOWED_EFFORT.perCustomer * kernel.customers) return step();
    const [taken, customers] = [events.otherEvents, kernel.customers].map(grouped);
    const cause = `is too small: the path has not ended after ${taken} events, with only ${customers} arrivals`;
    const remedy = "Raise it, or look for a very short quantum, time to failure or delay before a retry.";
    throw new ScenarioError([{ key: "run.budget", cause, remedy }]);
  };
}

/**
 * Gives a function that carries out the next event, and says whether there was one. A trace ends once its last customer
 * has left, though its servers could go on failing for ever. It throws if the rest of a trace can never leave. Those
 * who can never leave after a schedule are lost. Under a schedule, one call may carry out up to `stride` events.
 */
export function stepperOf(kernel: EventKernel, { model }: KernelContext, stride = 1): () => boolean {
  const { events, table, network, stations, timetable } = kernel;
  const [{ source }] = kernel.streams;
  const servers = stationsOf(model).map(({ server }) => server);
  const speeds = new Map(
    servers.map(({ speed }, i) => [model.kind === "network" ? model.stations[i].name : undefined, speed]),
  );
  const failing = stations.reduce((sum, station) => sum + (station.servers.down === undefined ? 0 : station.count), 0);
  const isStopped = ({ name, present }: EventStation): boolean =>
    present > 0 && evaluate(speeds.get(name) ?? 1, () => present) === 0;
  const awaitsRepair = (station: EventStation): boolean =>
    (station.servers.down ?? 0) > 0 &&
    (station.busy > station.held || (station.waiting > 0 && station.free === 0)) &&
    !isStopped(station);
  const changesNothing = ({ handler }: PendingEvent): boolean =>
    handler instanceof CalendarFailures ||
    (timetable !== undefined &&
      (handler instanceof CustomerStream || (handler instanceof RetrialOrbit && handler.isFutile)));
  const isStalled = (): boolean =>
    (timetable !== undefined || events.size <= failing) &&
    events.pending().every(changesNothing) &&
    !stations.some(awaitsRepair);

  if (timetable) {
    let untilSearch = 0;
    const mayLeaveOver = network && model.arrivals.process === "trace" && hasAny(model, "batch", "activation");
    // Those at a station that is closed for now may yet fill a batch further on.
    const awaitsOnlyTheEnd = (): boolean =>
      events.size <= failing + 1 &&
      events.pending().every((event) => event.handler instanceof Timetable || changesNothing(event)) &&
      !stations.some((own) => awaitsRepair(own) || isStopped(own) || (own.count === 0 && own.present > 0));
    return () => {
      if (mayLeaveOver && !timetable.hasEnded) {
        if (!(source.exhausted && awaitsOnlyTheEnd() && network.startLeftOver())) events.run(Number.MAX_VALUE, 1);
        return true;
      }
      if (timetable.hasEnded && table.size === 0) return false;
      // Looking at all events takes time, so it is done only after as many again.
      if (timetable.hasEnded && (untilSearch <= 0 || events.next === Infinity)) {
        untilSearch = table.size + failing + stride;
        if (isStalled()) return (source.exhausted === true && network?.startLeftOver()) || writeOff(kernel);
      }
      if (timetable.hasEnded) untilSearch -= stride;
      events.run(Number.MAX_VALUE, stride);
      return true;
    };
  }
  return () => {
    if (!source.exhausted && events.next < Infinity) return kernel.step(Number.MAX_VALUE);
    if (table.size === 0) return false;
    if (!isStalled()) return kernel.step(Number.MAX_VALUE);
    if (source.exhausted && network?.startLeftOver()) return true;
    network?.checkDeadlock(true);
    const stopped = stations.find(isStopped);
    // A repair may yet make room for somebody who is blocked.
    if (!stopped && stations.every(({ servers }) => !servers.down)) network?.checkEmpty();
    if (!source.exhausted || !stopped) return kernel.step(Number.MAX_VALUE);
    const key = stopped.name === undefined ? "server.speed" : `stations.${stopped.name}.server.speed`;
    const cause = `is 0 with ${stopped.present} in the system, so the replay never ends`;
    throw new ScenarioError([{ key, cause, remedy: "Keep it above 0." }]);
  };
}

/** All who can never be served are lost, in one event. False if there are none. Callers then fail with their calls. */
function writeOff({ table, network, station: only }: EventKernel): boolean {
  network?.checkDeadlock(true);
  const stranded = table.inUse().flatMap((customer) => {
    const station = network ? network.stationOf(customer) : only;
    return station?.isStranded(customer) ? { customer, station } : [];
  });
  const stations = new Set(stranded.map(({ station }) => station));
  for (const station of stations) station.beginEvent();
  for (const { customer, station } of stranded) station.withdraw(customer, "refused");
  const wereBlocked = network?.loseBlocked() === true;
  for (const station of stations) station.completeEvent();
  return wereBlocked || stranded.length > 0;
}
