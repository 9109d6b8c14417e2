import { Ring } from "../collections/ring.js";
import type { Link } from "./availability.js";

/** Turns the work of a service into the boundary at which it ends. Nothing cuts a service short. */
export interface Pace {
  /** The slots looked at one by one so far. */
  readonly steps: number;
  /** `now` never goes back from one call to the next. */
  endOf(now: number, work: number): number;
}

class SteadyPace implements Pace {
  readonly steps = 0;

  endOf(now: number, work: number): number {
    return now + work;
  }
}

export function paceOf(link: Link | undefined, servers: number): Pace {
  if (!link) return new SteadyPace();
  return servers === 1 ? new InterruptedPace(link) : new SharedInterruptedPace(link);
}

/** Work goes on only in the slots in which the line is up. */
class InterruptedPace implements Pace {
  steps = 0;
  private readonly link: Link;

  constructor(link: Link) {
    this.link = link;
  }

  endOf(now: number, work: number): number {
    let slot = now;
    for (let left = work; left > 0; ) left -= +this.link.worksIn(++slot);
    this.steps += slot - now;
    return slot;
  }
}

/** Likewise for services that overlap: the slots that are up are drawn ahead, and hold for all servers. */
class SharedInterruptedPace implements Pace {
  steps = 0;
  private readonly link: Link;
  /** The slots that are up, from the latest start to `drawnUpTo`. */
  private readonly upSlots = new Ring();
  private drawnUpTo = 0;

  constructor(link: Link) {
    this.link = link;
  }

  endOf(now: number, work: number): number {
    const { upSlots } = this;
    while (upSlots.size > 0 && upSlots.at(0) <= now) upSlots.shift();
    if (this.drawnUpTo < now) this.drawnUpTo = now;
    for (; upSlots.size < work; this.steps++) {
      if (this.link.worksIn(++this.drawnUpTo)) upSlots.push(this.drawnUpTo);
    }
    return upSlots.at(work - 1);
  }
}
