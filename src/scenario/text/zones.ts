/** Time zones: those that a timestamp names, and the rules of a place. Offsets are in seconds ahead of UTC. */
import { Fault, quote } from "../error.js";

export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** The names in use for each offset, in hours. A name that is listed more than once is ambiguous. */
// biome-ignore format: a table
const NAMES: readonly (readonly [hours: number, names: string])[] = [
  [-10, "HST"], [-9, "AKST"], [-8, "PST AKDT"], [-7, "MST PDT"], [-6, "CST MDT"], [-5, "EST CDT CST"], [-4, "EDT AST"],
  [-3.5, "NST"], [-3, "ADT BRT"], [-2.5, "NDT"], [0, "Z UT UTC GMT WET"], [1, "CET MET MEZ WEST WAT BST IST"],
  [2, "CEST MEST MESZ EET SAST CAT IST"], [3, "EEST MSK EAT IDT AST"], [5, "PKT"], [5.5, "IST"], [6, "BST"],
  [7, "WIB"], [8, "HKT SGT AWST CST"], [9, "JST KST"], [9.5, "ACST"], [10, "AEST"], [10.5, "ACDT"], [11, "AEDT"],
  [12, "NZST"], [13, "NZDT"],
];

/** The offsets that a name such as CET or IST can stand for. */
export function offsetsNamed(name: string): number[] {
  return NAMES.filter(([, names]) => names.split(" ").includes(name.toUpperCase())).map(([hours]) => hours * HOUR);
}

/** The value of +01, +0100 or -07:00. No clock is more than 14 hours from UTC. */
export function writtenOffset(text: string): number {
  const [, hours, minutes = "0", seconds = "0"] = /^.(\d\d?):?(\d\d)?(?::(\d\d))?$/.exec(text) as string[];
  const offset = HOUR * +hours + 60 * +minutes + +seconds;
  if (+minutes < 60 && offset <= 14 * HOUR) return text[0] === "+" ? offset : 0 - offset;
  throw new Fault(`${quote(text)} is not an offset from UTC`, "Write hours and minutes up to 14:00, as in +05:30.");
}

/** The offsets of one UTC day: `before` up to the instant `change`, and `after` from then on. */
interface DayOffsets {
  readonly before: number;
  readonly after: number;
  readonly change: number;
}

/** A zone such as Europe/Berlin. `Intl` takes microseconds to answer, so it is asked about each day only once. */
export class TimeZone {
  readonly name: string;
  private readonly formatter: Intl.DateTimeFormat;
  private readonly days = new Map<number, DayOffsets>();

  constructor(name: string) {
    this.name = name;
    try {
      this.formatter = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
    } catch {
      throw new Fault(`${quote(name)} is not a time zone`, "Write a name such as Europe/Berlin, or an offset.");
    }
  }

  /** `instant` is in seconds since 1970. */
  offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY);
    const { before, after, change } = this.days.get(day) ?? this.learn(day);
    return instant < change ? before : after;
  }

  /** The offsets at which the clocks show `local`: none in the hour that they skip, and two in the one they repeat. */
  offsetsFor(local: number): number[] {
    const before = this.offsetAt(local - DAY);
    const after = this.offsetAt(local + DAY);
    return before === after ? [before] : [before, after].filter((offset) => this.offsetAt(local - offset) === offset);
  }

  private learn(day: number): DayOffsets {
    let [low, change] = [day * DAY, (day + 1) * DAY];
    const [before, after] = [this.ask(low), this.ask(change)];
    while (before !== after && change - low > 1) {
      const middle = Math.floor((low + change) / 2);
      if (this.ask(middle) === before) low = middle;
      else change = middle;
    }
    this.days.set(day, { before, after, change });
    return { before, after, change };
  }

  private ask(instant: number): number {
    const offset = this.formatter.format(1000 * instant).split("GMT")[1];
    return offset ? writtenOffset(offset) : 0;
  }
}
