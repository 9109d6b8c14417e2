import { Ring } from "../collections/ring.js";
import { type LookaheadQueue, RESERVED } from "./waiting-line.js";

/** `contents` lists no more reserved places at the head than this. */
const MOST_SHOWN = 100;

/**
 * The reservation discipline (Feyaerts, 2014, ch. 6). A high-priority customer takes the reserved place nearest the
 * server and reserves a new one at the back. A low-priority customer joins at the back, behind the high-priority
 * arrivals of its slot.
 *
 * Nothing is ever inserted. Low-priority customers keep their order, so a place in the queue is stored as the number of
 * them who joined ahead of it. Each operation takes constant time, whatever the queue length and the reservations.
 */
export class ReservationQueue implements LookaheadQueue {
  private readonly low = new Ring();
  private readonly high = new Ring();
  private readonly highPlaces = new Ring();
  /** Reserved places with no low customer ahead are only counted. */
  private reservedAtHead: number;
  private readonly reservedPlaces = new Ring();
  private lowTaken = 0;
  private slot = -1;
  /** The place at the back of the queue when the arrivals of `slot` began. */
  private back = 0;

  constructor(reservations: number) {
    this.reservedAtHead = reservations;
  }

  add(customer: number, classIndex: number, now: number): void {
    // Arithmetic replaces a branch here, since the processor cannot predict whether a new slot has begun.
    this.back += +(now !== this.slot) * (this.lowTaken + this.low.size - this.back);
    this.slot = now;
    if (classIndex > 0) this.low.push(customer);
    else this.addHigh(customer);
  }

  take(): number {
    return this.takeBelow(Infinity);
  }

  takeBelow(absent: number): number {
    if (this.high.size > 0 && this.high.at(0) < absent && this.highPlaces.at(0) <= this.lowTaken) {
      this.highPlaces.shift();
      return this.high.shift();
    }
    this.lowTaken++;
    return this.low.shift();
  }

  contents(): number[] {
    const ahead = (place: number): number => Math.max(0, place - this.lowTaken);
    const entries = [
      ...this.high.toArray().map((customer, i) => ({ customer, place: ahead(this.highPlaces.at(i)) })),
      ...Array.from({ length: Math.min(MOST_SHOWN, this.reservedAtHead) }, () => ({ customer: RESERVED, place: 0 })),
      ...this.reservedPlaces.toArray().map((place) => ({ customer: RESERVED, place: ahead(place) })),
      ...this.low.toArray().map((customer, place) => ({ customer, place })),
    ];
    return entries.sort((a, b) => a.place - b.place).map(({ customer }) => customer);
  }

  private addHigh(customer: number): void {
    const { reservedPlaces } = this;
    for (; reservedPlaces.size > 0 && reservedPlaces.at(0) <= this.lowTaken; this.reservedAtHead++) {
      reservedPlaces.shift();
    }
    this.high.push(customer);
    if (this.reservedAtHead > 0) {
      this.reservedAtHead--;
      this.highPlaces.push(0);
    } else {
      this.highPlaces.push(reservedPlaces.shift());
    }
    reservedPlaces.push(this.back);
  }
}
