import { lengthened } from "./collections/lengthened.js";
import type { Ledger } from "./ledger.js";

/** The change of the number present in each slot. All 0 between uses. */
const CHANGES = new Int32Array(2048);
/** Up to this, a running sum over the slots is faster than a merger of the events. */
const SLOTS_PER_EVENT = 4;
const MOST_COUNTED = 2 ** 30;

/** The time spent with each number present, read from a ledger. */
export class Occupancy {
  private readonly inSlots: boolean;
  private timeAt = new Float64Array(0);
  /** Whole numbers add faster. They are moved to `timeAt` before they can overflow. */
  private slotsAt = new Int32Array(0);
  private counted = 0;

  constructor(inSlots: boolean) {
    this.inSlots = inSlots;
  }

  /** Call right before `ledger.pass(until)`. */
  sweep(ledger: Ledger, until: number): void {
    if (ledger.present >= this.timeAt.length) this.timeAt = lengthened(this.timeAt, 2 * ledger.present + 1);
    const departed = ledger.departedBy(until);
    const events = ledger.arrived - ledger.passed + departed - ledger.departed;
    if (this.inSlots && until - ledger.now <= SLOTS_PER_EVENT * events) this.countSlots(ledger, departed, until);
    else this.merge(ledger, departed, until);
  }

  /** Each number that has been present, and for how long. */
  *times(): Iterable<[present: number, time: number]> {
    this.moveCounts();
    const { timeAt } = this;
    for (let present = 0; present < timeAt.length; present++) if (timeAt[present] > 0) yield [present, timeAt[present]];
  }

  private merge(ledger: Ledger, departed: number, until: number): void {
    const { arrivals, departures, arrived } = ledger;
    const { timeAt } = this;
    let { passed: arrival, departed: departure, now } = ledger;
    // By arithmetic: whether an arrival or a departure comes next cannot be predicted.
    while (arrival < arrived && departure < departed) {
      const arrives = +(arrivals[arrival] <= departures[departure]);
      const time = arrives * arrivals[arrival] + (1 - arrives) * departures[departure];
      timeAt[arrival - departure] += time - now;
      now = time;
      arrival += arrives;
      departure += 1 - arrives;
    }
    for (; arrival < arrived; now = arrivals[arrival++]) timeAt[arrival - departure] += arrivals[arrival] - now;
    for (; departure < departed; now = departures[departure++])
      timeAt[arrival - departure] += departures[departure] - now;
    timeAt[arrival - departure] += until - now;
  }

  private countSlots(ledger: Ledger, departed: number, until: number): void {
    if (this.slotsAt.length < this.timeAt.length) this.slotsAt = lengthened(this.slotsAt, this.timeAt.length);
    let { passed: arrival, departed: departure } = ledger;
    for (let first = ledger.now; first < until; first += CHANGES.length) {
      const slots = Math.min(until - first, CHANGES.length) | 0;
      const present = arrival - departure;
      arrival = mark(ledger.arrivals, arrival, ledger.arrived, first, slots, 1);
      departure = mark(ledger.departures, departure, departed, first, slots, -1);
      applyChanges(this.slotsAt, present, slots);
      this.counted += slots;
      if (this.counted > MOST_COUNTED) this.moveCounts();
    }
  }

  private moveCounts(): void {
    const { slotsAt, timeAt } = this;
    for (let present = 0; present < slotsAt.length; present++) timeAt[present] += slotsAt[present];
    slotsAt.fill(0);
    this.counted = 0;
  }
}

/** Adds `change` for each of the `times` within `slots` of `first`, and gives the entry after them. */
function mark(times: Float64Array, from: number, to: number, first: number, slots: number, change: number): number {
  let entry = from;
  for (; entry < to && times[entry] - first < slots; entry++) CHANGES[(times[entry] - first) | 0] += change;
  return entry;
}

function applyChanges(slotsAt: Int32Array, atFirst: number, slots: number): void {
  let present = atFirst | 0;
  for (let slot = 0; slot < slots; slot++) {
    present = (present + CHANGES[slot]) | 0;
    CHANGES[slot] = 0;
    slotsAt[present]++;
  }
}
