/** The slot rules taken literally: every slot, every server and every reserved place, with plain arrays. */
import { evaluate } from "../../../src/scenario/expression/formula.js";
import { isByClass } from "../../../src/scenario/model/classes.js";
import type { SlottedModel } from "../../../src/scenario/model/model.js";
import type { Streams } from "../../../src/simulation/random/streams.js";
import { classSequenceOf, slotArrivals } from "../../../src/simulation/slotted/arrivals/index.js";
import { type Session, SessionSource } from "../../../src/simulation/slotted/arrivals/sessions.js";
import { MarkovAvailability } from "../../../src/simulation/slotted/availability.js";
import { serviceTimes } from "../../../src/simulation/slotted/service-times.js";

export interface Customer {
  arrival: number;
  classIndex: number;
  phase: string;
  session?: Session;
  lost: boolean;
  counted?: number;
  start?: number;
  departure?: number;
  /** The number of customers in its service, itself included. */
  together?: number;
}

/** The state at the start of a slot, and what happens in it and at its end. */
export interface Slot {
  queue: number;
  serving: number;
  occupied: number;
  phase: string;
  mode: string;
  activeSessions: number;
  leftBehind: number[];
  batches: number[];
}

export interface Path {
  customers: Customer[];
  /** Slot k is at index k - 1. */
  slots: Slot[];
}

export function stepThrough(model: SlottedModel, streams: Streams, length: number): Path {
  const { discipline, capacity = Infinity, reservations = 0 } = model.queue;
  const { batch, activation } = model.server;
  const source = slotArrivals(model.arrivals, streams);
  const classSequence = classSequenceOf(source, model.classes, streams);
  const { time } = model.server;
  const times = isByClass(time)
    ? time.byClass.map((own, index) => serviceTimes(own, streams, `service of class ${index}`))
    : [serviceTimes(time, streams)];
  const availability = model.server.availability && new MarkovAvailability(model.server.availability, streams);
  const picks = streams.uniforms("line");
  const reserves = streams.variates("start", { dist: "exponential", mean: 1 });
  const setups = streams.variates("setup", activation?.setup ?? { dist: "constant", value: 0 });
  const shutdowns = streams.variates("shutdown", activation?.shutdown ?? { dist: "constant", value: 0 });

  const path: Path = { customers: [], slots: [] };
  const places = new Array<Customer | "R">(reservations).fill("R");
  const servers = Array.from({ length: model.server.count }, () => ({ left: 0, customers: [] as Customer[] }));
  let mode = activation ? "off" : "on";
  let switching = 0;
  let reserve = reserves.next();

  const waiting = (): Customer[] => places.filter((place) => place !== "R");
  const serving = (): number => servers.reduce((sum, { customers }) => sum + customers.length, 0);
  const age = (now: number): number => Math.max(...waiting().map(({ arrival }) => now - arrival));

  function join(customer: Customer): void {
    if (discipline === "reservation" && customer.classIndex === 0) {
      places[places.indexOf("R")] = customer;
      places.push("R");
    } else if (discipline === "priority") {
      places.splice(waiting().filter(({ classIndex }) => classIndex <= customer.classIndex).length, 0, customer);
    } else {
      places.push(customer);
    }
  }

  function take(): Customer {
    if (discipline === "random") {
      const place = Math.floor(picks.next() * places.length);
      [places[place], places[places.length - 1]] = [places[places.length - 1], places[place]];
    }
    const fromBack = discipline === "lifo" || discipline === "random";
    return places.splice(fromBack ? -1 : places.findIndex((place) => place !== "R"), 1)[0] as Customer;
  }

  function switchMode(now: number): void {
    if (!activation) return;
    switching--;
    if (mode === "on" && waiting().length + serving() === 0) [mode, switching] = ["shutdown", shutdowns.next()];
    if (mode === "shutdown" && switching === 0) mode = "off";
    const called = waiting().length >= (activation.n ?? Infinity) || age(now) >= (activation.t ?? Infinity);
    if (mode === "off" && called) [mode, switching] = ["setup", setups.next()];
    if (mode === "setup" && switching === 0) mode = "on";
  }

  function starts(n: number, now: number): boolean {
    if (!batch) return n > 0;
    if (n >= batch.threshold || age(now) >= (batch.timeout ?? Infinity)) return true;
    reserve += Math.log1p(-evaluate(batch.startProbability, () => n));
    if (reserve > 0) return false;
    reserve = reserves.next();
    return true;
  }

  for (let now = 1; now <= length; now++) {
    const queue = waiting().length;
    const busy = servers.filter(({ left }) => left > 0);
    const phase = serving() > 0 ? "busy" : queue > 0 ? "accumulating" : "empty";
    const sessions = source instanceof SessionSource && source.next === now ? source : undefined;
    const slot: Slot = {
      queue,
      serving: serving(),
      occupied: busy.length,
      phase,
      mode,
      activeSessions: sessions?.sending ?? 0,
      leftBehind: [],
      batches: [],
    };
    path.slots.push(slot);

    const arrivals = Array.from({ length: source.next === now ? source.count : 0 }, (_, place): Customer => {
      const lost = place >= capacity - queue;
      return { arrival: now, classIndex: classSequence.next(), phase, session: sessions?.nextPacket(), lost };
    });
    if (source.next === now) source.advance();
    path.customers.push(...arrivals);
    const accepted = arrivals.filter(({ lost }) => !lost);
    if (discipline === "reservation") accepted.sort((a, b) => a.classIndex - b.classIndex);
    accepted.forEach(join);

    for (const server of busy.length > 0 && (availability?.isUp(now) ?? true) ? busy : []) {
      if (--server.left > 0) continue;
      for (const customer of server.customers.splice(0)) customer.departure = now;
      slot.leftBehind.push(waiting().length);
    }

    switchMode(now);
    for (const server of mode === "on" ? servers.filter(({ left }) => left === 0) : []) {
      const n = Math.min(waiting().length, batch?.max ?? 1);
      if (!starts(n, now)) {
        for (const customer of waiting()) customer.counted ??= now;
        continue;
      }
      server.customers = Array.from({ length: n }, take);
      server.left = times[isByClass(time) ? server.customers[0].classIndex : 0].ofSize(n).next();
      slot.batches.push(n);
      for (const customer of server.customers) {
        customer.start = now;
        customer.together = n;
        customer.counted ??= now;
      }
    }
  }
  return path;
}
