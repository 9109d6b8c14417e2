import { ScenarioError } from "../../scenario/error.js";
import { evaluate } from "../../scenario/expression/formula.js";
import type { KernelContext } from "./context.js";
import { CalendarFailures } from "./interruptions/failures.js";
import type { EventKernel } from "./kernel.js";
import type { EventStation } from "./station.js";
import { stationsOf } from "./timebase.js";

/**
 * Gives a function that carries out the next event, and says whether there was one. A trace ends once its last customer
 * has left, though its servers could go on failing for ever. It throws if the rest of a trace can never leave.
 */
export function stepperOf(kernel: EventKernel, { model }: KernelContext): () => boolean {
  const { events, table, network, stations } = kernel;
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
  const isStalled = (): boolean =>
    events.size <= failing &&
    events.pending().every(({ handler }) => handler instanceof CalendarFailures) &&
    !stations.some(awaitsRepair);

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
