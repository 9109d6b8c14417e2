import { Ring } from "../collections/ring.js";
import type { AvailabilityProcess } from "./availability.js";

/** Turns the work of a service into the boundary at which it ends. A service is never cut short. */
export interface ServiceProgress {
  /** The slots looked at one by one so far. */
  readonly steps: number;
  /** `now` never goes back from one call to the next. */
  endOf(now: number, work: number): number;
}

class UninterruptedProgress implements ServiceProgress {
  readonly steps = 0;

  endOf(now: number, work: number): number {
    return now + work;
  }
}

export function progressOf(availability: AvailabilityProcess | undefined, servers: number): ServiceProgress {
  if (!availability) return new UninterruptedProgress();
  return servers === 1 ? new InterruptedProgress(availability) : new SharedInterruptedProgress(availability);
}

/** Work goes on only in the slots in which the server is up. */
class InterruptedProgress implements ServiceProgress {
  steps = 0;
  private readonly availability: AvailabilityProcess;

  constructor(availability: AvailabilityProcess) {
    this.availability = availability;
  }

  endOf(now: number, work: number): number {
    let slot = now;
    for (let left = work; left > 0; ) left -= +this.availability.isUp(++slot);
    this.steps += slot - now;
    return slot;
  }
}

/** Likewise for services that overlap: the slots that are up are drawn ahead, and hold for all servers. */
class SharedInterruptedProgress implements ServiceProgress {
  steps = 0;
  private readonly availability: AvailabilityProcess;
  /** The slots that are up, from the latest start to `drawnUpTo`. */
  private readonly upSlots = new Ring();
  private drawnUpTo = 0;

  constructor(availability: AvailabilityProcess) {
    this.availability = availability;
  }

  endOf(now: number, work: number): number {
    const { upSlots } = this;
    while (upSlots.size > 0 && upSlots.at(0) <= now) upSlots.shift();
    if (this.drawnUpTo < now) this.drawnUpTo = now;
    for (; upSlots.size < work; this.steps++) {
      if (this.availability.isUp(++this.drawnUpTo)) upSlots.push(this.drawnUpTo);
    }
    return upSlots.at(work - 1);
  }
}
