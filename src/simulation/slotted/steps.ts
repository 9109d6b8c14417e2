import type { SlottedModel } from "../../scenario/model/model.js";
import type { StepTable } from "../kernel.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { slotArrivals } from "./arrivals/index.js";
import { assemble, type Substitutes } from "./assemble.js";
import { type Link, MarkovLink } from "./availability.js";
import { Narrator } from "./narrator.js";

/** Draws the line in each of the slots shown, also in those that the kernel would skip. */
class ShownLink implements Link {
  readonly labels: string[] = [];
  private readonly works: boolean[] = [];
  private readonly link: Link;

  constructor(link: Link, slots: number, showsState: boolean) {
    this.link = link;
    for (let slot = 1; slot <= slots; slot++) {
      this.works[slot] = link.worksIn(slot);
      const state = showsState && link instanceof MarkovLink ? ` (state ${link.state})` : "";
      this.labels[slot] = `${this.works[slot] ? "up" : "down"}${state}`;
    }
  }

  worksIn(slot: number): boolean {
    return this.works[slot] ?? this.link.worksIn(slot);
  }
}

/** The first slots of one path: the state at the start of each, then what happens in it. */
export function slottedSteps(model: SlottedModel, seed: number, count: number, given: Substitutes): StepTable {
  const { activation, availability, batch } = model.server;
  const streams = new Streams({ seed, stage: "steps", index: 0 });
  const arrivals = given.arrivals ?? slotArrivals(model.arrivals, streams);
  const narrator = new Narrator(model.classes?.names ?? [], arrivals, batch !== undefined, count);
  const link =
    availability &&
    new ShownLink(given.link ?? new MarkovLink(availability, streams), count, availability.up.length > 1);
  const nothing = new Recorders({ measures: [], distributions: [] });
  const watchers = [narrator, ...(given.watchers ?? [])];
  const kernel = assemble(model, streams, nothing, { ...given, arrivals, link, watchers });

  const { station } = kernel;
  const rows = Array.from({ length: count }, (_, index) => {
    const slot = index + 1;
    const state = {
      slot: String(slot),
      phase: station.phase,
      server: station.power,
      system: String(station.present),
      "in service": narrator.inService(),
      waiting: narrator.inLine(station.line.contents?.() ?? []),
      line: link?.labels[slot] ?? "",
    };
    kernel.advance(slot);
    return { ...state, ...narrator.closeSlot(slot) };
  });

  const columns = [
    "slot" as const,
    ...(activation ? (["phase", "server"] as const) : []),
    ...(["system", "in service", "waiting"] as const),
    ...(availability ? (["line"] as const) : []),
    "arrivals" as const,
    ...(model.queue.capacity === undefined ? [] : (["lost"] as const)),
    "leaving" as const,
  ];
  return { columns, rows: rows.map((row) => columns.map((column) => row[column])) };
}
