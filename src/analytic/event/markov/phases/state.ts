/** The state of a station: a list of its servers and customers, in a canonical order. */

/** The modes of the servers other than the phases of a set-up or shutdown. */
export const ON = -2;
export const OFF = -3;
/** The kind of an idle server, the server of a waiting customer, and the phase of a time that is not running. */
export const NONE = -1;

export interface EntryTraits {
  readonly kind: number;
  /** The number of customers: 0 at an idle server, and more than 1 only in a batch. */
  readonly size: number;
  /** Whether the service has ever started. */
  readonly started: boolean;
  /** The phase of the work or, before the first start, of the patience. It is `NONE` at a server that is only held. */
  readonly phase: number;
  /** The phase of the server. */
  readonly server: number;
  /** Whether it holds a customer who is being followed. */
  readonly tagged: boolean;
  /** Stands for what a network knows of the customer. The station only carries it along. It is 0 by default. */
  readonly mark: number;
  /** Until the service starts, an interval of a schedule that has the `time` in force at admission. Else 0. */
  readonly workIn: number;
}

/** An idle server, a waiting customer, or a server with the customers that it serves. A station makes each once. */
export interface Entry extends EntryTraits {
  readonly code: number;
  /** Entries are sorted by this. Different ones with the same rank keep their order, which is then part of the state. */
  readonly rank: number;
  readonly keepsOrder: boolean;
  /** Whether it is an idle server that is up. */
  readonly free: boolean;
}

/** Immutable. Equal entries that are next to each other are held once, with their number in `counts`. */
export class StationState {
  /** Customers. */
  readonly waiting: number = 0;
  readonly serving: number = 0;
  /** Servers. */
  readonly busy: number = 0;
  readonly free: number = 0;

  constructor(
    /** `ON`, `OFF`, or a phase of the set-up or the shutdown. */
    readonly mode: number,
    readonly entries: readonly Entry[],
    readonly counts: readonly number[],
  ) {
    for (let at = 0; at < entries.length; at++) {
      const { server, size, free } = entries[at];
      if (server === NONE) this.waiting += counts[at];
      else if (free) this.free += counts[at];
      else if (size > 0) {
        this.busy += counts[at];
        this.serving += counts[at] * size;
      }
    }
  }

  get present(): number {
    return this.waiting + this.serving;
  }

  /** The customers in the entries for which `test` holds. */
  customers(test: (entry: Entry, at: number) => boolean): number {
    let sum = 0;
    for (let at = 0; at < this.entries.length; at++)
      if (test(this.entries[at], at)) sum += this.counts[at] * this.entries[at].size;
    return sum;
  }

  inMode(mode: number): StationState {
    return new StationState(mode, this.entries, this.counts);
  }

  /** With `count` more of an entry, behind all of its rank. A negative count takes them from there. */
  plus(entry: Entry, count = 1): StationState {
    const [entries, counts] = [this.entries.slice(), this.counts.slice()];
    insert(entries, counts, entry, count);
    return new StationState(this.mode, entries, counts);
  }

  /** With one of the entries at index `at`, the one behind `skipped` others, turned into another or removed. */
  replaced(at: number, skipped: number, replacement?: Entry): StationState {
    const [entries, counts]: [Entry[], number[]] = [[], []];
    for (let index = 0; index < this.entries.length; index++) {
      if (index === at) {
        insert(entries, counts, this.entries[at], skipped);
        if (replacement) insert(entries, counts, replacement, 1);
      }
      insert(entries, counts, this.entries[index], this.counts[index] - (index === at ? skipped + 1 : 0));
    }
    return new StationState(this.mode, entries, counts);
  }

  /** With so many of each entry as `count` says, in the order of the list, and each turned `into` another. */
  recounted(
    count: (entry: Entry, before: number, at: number) => number,
    into: readonly Entry[] = this.entries,
  ): StationState {
    const [entries, counts]: [Entry[], number[]] = [[], []];
    for (let at = 0; at < this.entries.length; at++)
      insert(entries, counts, into[at], count(this.entries[at], this.counts[at], at));
    return new StationState(this.mode, entries, counts);
  }

  /** Appends the state, as integers, to `packed`. */
  packOnto(packed: number[]): number[] {
    packed.push(this.mode);
    for (let at = 0; at < this.entries.length; at++) packed.push(this.entries[at].code, this.counts[at]);
    return packed;
  }
}

function insert(entries: Entry[], counts: number[], entry: Entry, count: number): void {
  if (count === 0) return;
  let at = entries.length;
  while (at > 0 && entries[at - 1].rank > entry.rank) at--;
  if (at > 0 && entries[at - 1] === entry) {
    counts[at - 1] += count;
    if (counts[at - 1] > 0) return;
    entries.splice(at - 1, 1);
    counts.splice(at - 1, 1);
  } else if (at === entries.length) {
    entries.push(entry);
    counts.push(count);
  } else {
    entries.splice(at, 0, entry);
    counts.splice(at, 0, count);
  }
}
