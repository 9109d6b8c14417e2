import { Ring } from "../../collections/ring.js";
import type { CustomerEpochs } from "../../fast-path/epochs.js";
import type { Session } from "../arrivals/sessions.js";
import type { SessionDelayMeter } from "../meters/sessions.js";
import type { ServiceOrder } from "./order.js";

/** FIFO, with `sessionDelay`. A session ends with its last packet, so no other packet has to be followed. */
export class SessionOrder implements ServiceOrder {
  readonly needsArrivals = true;
  private readonly meter: SessionDelayMeter;
  private packets = 0;
  /** The measured sessions that have sent all their packets, and the number of the last packet of each. */
  private readonly sessions: Session[] = [];
  private readonly lastPackets = new Ring();

  constructor(meter: SessionDelayMeter) {
    this.meter = meter;
  }

  admit(slot: number, count: number): void {
    for (let i = 0; i < count; i++) {
      const session = this.meter.follow(slot);
      if (!session.accountForPacket()) continue;
      this.sessions.push(session);
      this.lastPackets.push(this.packets + i);
    }
    this.packets += count;
  }

  assign({ arrivals, departures, scheduled, dropped }: CustomerEpochs, first: number): Float64Array {
    const { sessions, lastPackets } = this;
    let ended = 0;
    while (lastPackets.size > 0 && lastPackets.at(0) - dropped < scheduled) {
      this.meter.record(sessions[ended++], departures[lastPackets.shift() - dropped]);
    }
    sessions.splice(0, ended);
    return arrivals.subarray(first, scheduled);
  }
}
