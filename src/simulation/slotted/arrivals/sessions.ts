import type { SessionType } from "../../../scenario/model/model.js";
import { checkNumberPresent } from "../../memory-guard.js";
import type { Streams } from "../../random/streams.js";
import type { Variates } from "../../random/variates.js";
import { earliest, IndependentSource } from "./independent.js";
import type { SlotSource } from "./source.js";

export class Session {
  readonly type: number;
  readonly firstSlot: number;
  readonly length: number;
  /** The slots in which it has yet to send, after the source's current one. */
  slotsLeft: number;
  /**
   * Packets sent and not yet accounted for. This field and the next three are for the meter that follows the session.
   */
  outstanding = 0;
  lastDeparture = 0;
  isFollowed = false;
  hasLost = false;

  constructor(type: number, firstSlot: number, length: number) {
    this.type = type;
    this.firstSlot = firstSlot;
    this.length = length;
    this.slotsLeft = length;
  }

  /** Accounts for one packet, and tells whether it was the last of a session that is followed. */
  accountForPacket(): boolean {
    return --this.outstanding === 0 && this.slotsLeft === 0 && this.isFollowed;
  }
}

/** Sessions start independently in each slot, and send a fresh number of packets in every slot of their length. */
export class SessionSource implements SlotSource {
  next = 0;
  count = 0;
  readonly steps = 0;
  /** The sessions that send in slot `next`. */
  sending = 0;
  private readonly starts: readonly IndependentSource[];
  private readonly lengths: readonly Variates[];
  private readonly bandwidths: readonly Variates[];
  private readonly shuffle: Variates;
  /** The first `continuing` of these will send in the slot after `next`. */
  readonly sessions: Session[] = [];
  continuing = 0;
  /** Where several send, the session of each packet of slot `next`; the first `undrawn` have not yet been drawn. */
  private readonly packets: Session[] = [];
  private undrawn = 0;

  constructor(types: readonly SessionType[], streams: Streams) {
    this.starts = types.map(({ starts }, type) => new IndependentSource(starts, streams, `sessions ${type}`));
    this.lengths = types.map(({ length }, type) => streams.variates(`sessions ${type} length`, length));
    this.bandwidths = types.map(({ bandwidth }, type) => streams.variates(`sessions ${type} bandwidth`, bandwidth));
    this.shuffle = streams.uniforms("sessions shuffle");
    this.advance();
  }

  advance(): void {
    this.next = this.continuing > 0 ? this.next + 1 : earliest(this.starts);
    this.sending = this.continuing;
    for (let type = 0; type < this.starts.length; type++) if (this.starts[type].next === this.next) this.start(type);
    this.continuing = 0;
    this.undrawn = 0;
    for (let i = 0; i < this.sending; i++) this.send(this.sessions[i]);
    this.count = this.undrawn;
  }

  /** Slot `next` stays as it is. */
  redraw(): void {
    for (const starts of this.starts) starts.redraw(this.next);
  }

  /** The session of the slot's next packet, in a uniform shuffle of all its packets (Fisher and Yates). */
  nextPacket(): Session {
    if (this.sending === 1) return this.sessions[0];
    const { packets } = this;
    const place = this.undrawn > 1 ? (this.shuffle.next() * this.undrawn) | 0 : 0;
    const session = packets[place];
    packets[place] = packets[--this.undrawn];
    return session;
  }

  private start(type: number): void {
    const starts = this.starts[type];
    checkNumberPresent(this.sending + starts.count);
    for (let i = 0; i < starts.count; i++) {
      this.sessions[this.sending++] = new Session(type, this.next, this.lengths[type].next());
    }
    starts.advance();
  }

  private send(session: Session): void {
    const bandwidth = this.bandwidths[session.type].next();
    checkNumberPresent(this.undrawn + bandwidth);
    if (this.sending === 1) this.undrawn = bandwidth;
    else for (let i = 0; i < bandwidth; i++) this.packets[this.undrawn++] = session;
    session.outstanding += bandwidth;
    if (--session.slotsLeft > 0) this.sessions[this.continuing++] = session;
  }
}
