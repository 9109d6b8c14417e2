import type { SlottedModel } from "../../scenario/model/model.js";
import { stepOf } from "../kernel.js";
import type { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { type Visit, VisitLog } from "../visit-log.js";
import type { SlotSource } from "./arrivals/source.js";
import { assembleSlotKernel, type SlottedOverrides } from "./assemble.js";
import { SlottedObserver } from "./observer.js";

/** What a replay tells the log besides. */
interface LoggedParts extends SlottedOverrides {
  /** `skipped` is the number of slots that lie before the path. */
  readonly arrivals?: SlotSource & { readonly skipped?: number };
  /** Gives the row of the customer who is arriving, where rows are not taken in order. */
  readonly rows?: { readonly latest: number };
}

/** The key of a customer who is refused, and so has no id. */
const REFUSED = -1;

class SlottedVisits extends SlottedObserver {
  private readonly log: VisitLog;
  private readonly rows: LoggedParts["rows"];
  private readonly skipped: number;
  private arrivals = 0;

  constructor(log: VisitLog, { rows, arrivals }: LoggedParts) {
    super();
    this.log = log;
    this.rows = rows;
    this.skipped = arrivals?.skipped ?? 0;
  }

  override admitted(customer: number, classIndex: number, now: number): void {
    const index = this.rows?.latest ?? this.arrivals;
    this.log.arrived(customer, ++this.arrivals, classIndex, this.skipped + now, index);
  }

  override refused(classIndex: number, now: number): void {
    this.admitted(REFUSED, classIndex, now);
    this.log.ended(REFUSED, this.skipped + now, "refused");
  }

  override started(customer: number, _arrival: number, now: number, end: number): void {
    this.log.started(customer, this.skipped + now);
    this.log.ended(customer, this.skipped + end, "served");
  }
}

/** The first visits of one path. Their times are boundaries: k is the end of slot k. */
export function slottedLog(model: SlottedModel, streams: Streams, count: number, parts: LoggedParts): Iterable<Visit> {
  const log = new VisitLog(model, count, parts.onEvent);
  const observers = [new SlottedVisits(log, parts), ...(parts.observers ?? [])];
  const nothing = new Recorders();
  const kernel = assembleSlotKernel(model, streams, nothing, { ...parts, observers });
  // After a trace, a server could go on taking vacations for ever.
  return log.rows(() => !(parts.arrivals?.exhausted && kernel.present === 0) && stepOf(kernel));
}
