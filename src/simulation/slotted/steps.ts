import type { SlottedModel } from "../../scenario/model/model.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { type StepTable, shownPath } from "../step-table.js";
import { slotArrivals } from "./arrivals/index.js";
import { assembleSlotKernel, type SlottedOverrides } from "./assemble.js";
import { type AvailabilityProcess, MarkovAvailability } from "./availability.js";
import { SlottedStepLog } from "./step-log.js";

/** Draws the availability in each of the slots shown, including those that the kernel would skip. */
class RecordedAvailability implements AvailabilityProcess {
  readonly labels: string[] = [];
  private readonly works: boolean[] = [];
  private readonly availability: AvailabilityProcess;

  constructor(availability: AvailabilityProcess, slots: number, showsState: boolean) {
    this.availability = availability;
    for (let slot = 1; slot <= slots; slot++) {
      this.works[slot] = availability.isUp(slot);
      const state = showsState && availability instanceof MarkovAvailability ? ` (state ${availability.state})` : "";
      this.labels[slot] = `${this.works[slot] ? "up" : "down"}${state}`;
    }
  }

  isUp(slot: number): boolean {
    return this.works[slot] ?? this.availability.isUp(slot);
  }
}

/** The first slots of one path: the state at the start of each, then what happens in it. */
export function slottedSteps(model: SlottedModel, seed: number, count: number, overrides: SlottedOverrides): StepTable {
  const { activation, availability: chain, batch } = model.server;
  const streams = new Streams(shownPath(seed));
  const arrivals = overrides.arrivals ?? slotArrivals(model.arrivals, streams);
  const log = new SlottedStepLog(model.classes?.names ?? [], arrivals, batch !== undefined, count);
  const availability =
    chain &&
    new RecordedAvailability(
      overrides.availability ?? new MarkovAvailability(chain, streams),
      count,
      chain.up.length > 1,
    );
  const nothing = new Recorders();
  const observers = [log, ...(overrides.observers ?? [])];
  const kernel = assembleSlotKernel(model, streams, nothing, { ...overrides, arrivals, availability, observers });

  const { station } = kernel;
  const rows = Array.from({ length: count }, (_, index) => {
    const slot = index + 1;
    const state = {
      slot: String(slot),
      phase: station.phase,
      server: station.mode,
      system: String(station.present),
      "in service": log.inService(),
      waiting: log.inQueue(station.queue.contents?.() ?? []),
      line: availability?.labels[slot] ?? "",
    };
    kernel.advance(slot);
    return { ...state, ...log.closeSlot(slot) };
  });

  const columns = [
    "slot" as const,
    ...(activation ? (["phase", "server"] as const) : []),
    ...(["system", "in service", "waiting"] as const),
    ...(chain ? (["line"] as const) : []),
    "arrivals" as const,
    ...(model.queue.capacity === undefined ? [] : (["lost"] as const)),
    "leaving" as const,
  ];
  return { columns, rows: rows.map((row) => columns.map((column) => row[column])) };
}
