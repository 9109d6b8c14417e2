/** Makes the entries of a station's states, and ranks them so that a state keeps just the order that matters. */
import type { EventModel } from "../../../../scenario/model/model.js";
import type { Kind } from "./kinds.js";
import type { Servers } from "./servers.js";
import { type Entry, type EntryTraits, NONE, StationState } from "./state.js";

/** More than the entries of any station. */
const CODES = 2 ** 24;

/**
 * Idle servers come first. Those in service follow, and then the line, in order of arrival within each priority.
 * Pre-emption must know whom to displace and where to put them back. So under `lifo` all customers are in order of
 * arrival, and under `priority` each kind has those in service, in the order of their starts, ahead of its line.
 */
export class Entries {
  private readonly byCode: Entry[] = [];
  private readonly byTraits = new Map<number, Map<number, Entry>>();

  /** `alikeInService` says that it makes no difference which customer of a kind is displaced. */
  constructor(
    private readonly order: Pick<EventModel["queue"], "discipline" | "preempt">,
    private readonly kinds: readonly Kind[],
    private readonly servers: Servers,
    private readonly alikeInService: boolean,
    /** The intervals of a scheduled `time`. */
    private readonly intervals = 1,
  ) {}

  idle(server: number): Entry {
    return this.of(NONE, 0, false, NONE, server, false, 0, 0);
  }

  fresh(kind: number, phase: number, tagged: boolean, mark = 0, workIn = 0): Entry {
    return this.of(kind, 1, false, phase, NONE, tagged, mark, workIn);
  }

  changed(entry: Entry, change: Partial<Omit<EntryTraits, "workIn">>): Entry {
    return this.of(
      change.kind ?? entry.kind,
      change.size ?? entry.size,
      change.started ?? entry.started,
      change.phase ?? entry.phase,
      change.server ?? entry.server,
      change.tagged ?? entry.tagged,
      change.mark ?? entry.mark,
      change.started ? 0 : entry.workIn,
    );
  }

  /** The state that `packOnto` wrote into `packed`, from the index `from` on. */
  unpack(packed: readonly number[], from: number): StationState {
    const [entries, counts]: [Entry[], number[]] = [[], []];
    for (let at = from + 1; at < packed.length; at += 2) {
      entries.push(this.byCode[packed[at]]);
      counts.push(packed[at + 1]);
    }
    return new StationState(packed[from], entries, counts);
  }

  private of(
    kind: number,
    size: number,
    started: boolean,
    phase: number,
    server: number,
    tagged: boolean,
    mark: number,
    workIn: number,
  ): Entry {
    // A phase belongs to the work of one size of batch, so the size need not be in the key.
    const [customer, place] = [
      4 * ((mark * this.intervals + workIn) * this.kinds.length + kind) + 2 * Number(started) + Number(tagged),
      phase * (this.servers.phases.length + 1) + server,
    ];
    const known = this.byTraits.get(customer)?.get(place);
    if (known) return known;
    const code = this.byCode.length;
    const [section, keepsOrder] = this.sectionOf(kind, server !== NONE);
    const rank = section * CODES + (keepsOrder ? 0 : code);
    const free = kind === NONE && !this.servers.phases[server].down;
    const entry = { kind, size, started, phase, server, tagged, mark, workIn, code, rank, keepsOrder, free };
    this.byTraits.set(customer, (this.byTraits.get(customer) ?? new Map()).set(place, entry));
    this.byCode.push(entry);
    return entry;
  }

  private sectionOf(kind: number, inService: boolean): [section: number, keepsOrder: boolean] {
    if (kind === NONE) return [0, false];
    const { discipline, preempt } = this.order;
    const priority = discipline === "priority" ? this.kinds[kind].onArrival : 0;
    if (!preempt) return inService ? [1, false] : [2 + priority, discipline !== "random"];
    if (discipline === "lifo") return [1, true];
    return inService ? [1 + 2 * priority, priority > 0 && !this.alikeInService] : [2 + 2 * priority, true];
  }
}
