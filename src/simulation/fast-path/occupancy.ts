import { lengthened } from "../collections/lengthened.js";
import type { CustomerEpochs } from "./epochs.js";

/** The change of the number present in each slot. All 0 between uses. */
const CHANGES = new Int32Array(2048);
/** Up to this many slots per event, a running sum over the slots is faster than merging arrivals and departures. */
const SLOTS_PER_EVENT = 4;
const MOST_COUNTED = 2 ** 30;

/** The time spent with each number of customers present, computed from the arrival and departure epochs. */
export class OccupancyTimes {
  private readonly inSlots: boolean;
  private timeAt = new Float64Array(0);
  /** Counts of slots, since integers add faster. They are moved to `timeAt` before they can overflow. */
  private slotsAt = new Int32Array(0);
  private counted = 0;

  constructor(inSlots: boolean) {
    this.inSlots = inSlots;
  }

  /** Adds the time up to `until`. Call it right before `epochs.advanceTo(until)`. */
  sweep(epochs: CustomerEpochs, until: number): void {
    if (epochs.present >= this.timeAt.length) this.timeAt = lengthened(this.timeAt, 2 * epochs.present + 1);
    const departed = epochs.departedBy(until);
    const events = epochs.arrived - epochs.arrivedByNow + departed - epochs.departed;
    if (this.inSlots && until - epochs.now <= SLOTS_PER_EVENT * events) this.countSlots(epochs, departed, until);
    else this.merge(epochs, departed, until);
  }

  /** Each number that has been present, and for how long. */
  *times(): Iterable<[present: number, time: number]> {
    this.moveCounts();
    const { timeAt } = this;
    for (let present = 0; present < timeAt.length; present++) if (timeAt[present] > 0) yield [present, timeAt[present]];
  }

  private merge(epochs: CustomerEpochs, departed: number, until: number): void {
    const { arrivals, departures, arrived } = epochs;
    const { timeAt } = this;
    let { arrivedByNow: arrival, departed: departure, now } = epochs;
    // Arithmetic replaces a branch, since the processor cannot predict whether an arrival or a departure is next.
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

  private countSlots(epochs: CustomerEpochs, departed: number, until: number): void {
    if (this.slotsAt.length < this.timeAt.length) this.slotsAt = lengthened(this.slotsAt, this.timeAt.length);
    let { arrivedByNow: arrival, departed: departure } = epochs;
    for (let first = epochs.now; first < until; first += CHANGES.length) {
      const slots = Math.min(until - first, CHANGES.length) | 0;
      const present = arrival - departure;
      arrival = mark(epochs.arrivals, arrival, epochs.arrived, first, slots, 1);
      departure = mark(epochs.departures, departure, departed, first, slots, -1);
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
