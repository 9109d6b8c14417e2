/** How customers get into, out of and between stations at one instant. It works on a copy of a state. */
import type { Weighted } from "../../../numerics/markov/state-space.js";
import { total } from "../../../numerics/pmf/index.js";
import type { Balance, Route } from "../../../scenario/model/model.js";
import { targetsOf } from "../../../scenario/model/network.js";
import { NONE } from "../../event/markov/phases/state.js";
import { chancesIn } from "../traffic/routing.js";
import type { Choices } from "./choices.js";
import { eventNumber, type NetworkEvent } from "./events.js";
import type { Layout, Site } from "./layout.js";
import type { Change, PlaceState } from "./place.js";
import { type NetworkState, NO_LINKS } from "./state.js";
import type { Cause, Context, Frame, Hold, Join, Task, Waits } from "./tasks.js";

/** A customer, or a branch or an unseen attempt of one, on its way. `join` is where a branch reports, or `NONE`. */
export interface Customer extends Context {
  readonly task: Task;
  readonly join: number;
}

/** Spreading objects of several shapes instead would take a third of the time of a listing. */
export function customerOf(context: Context, task: Task, join: number): Customer {
  return { class: context.class, waits: context.waits, task, join };
}

export function pushed(customer: Customer, frame: Frame): Customer {
  return customerOf(customer, customer.task.push(frame), customer.join);
}

export abstract class Visits implements NetworkState {
  readonly phases: number[];
  readonly places: PlaceState[];
  readonly links: (readonly number[])[];
  readonly joins: (Task<Join> | undefined)[];
  readonly parents: number[];
  /** What has happened, by `eventNumber`. */
  readonly events: number[] = [];
  /** What is due at this instant, once the event in hand is complete. */
  protected readonly due: (() => void)[] = [];
  /** Whether a customer of the backlog is on its way in, whom nothing refuses. */
  protected admitsAll = false;

  constructor(
    protected readonly layout: Layout,
    protected readonly choices: Choices,
    state: NetworkState,
  ) {
    this.phases = state.phases.slice();
    this.places = state.places.slice();
    this.links = state.links.slice();
    this.joins = state.joins.slice();
    this.parents = state.parents.slice();
  }

  /** The step on top of the customer's task has succeeded, or has failed by `cause`. */
  protected abstract finish(customer: Customer, cause?: Cause): void;
  /** The customer keeps its server, and makes its calls. */
  protected abstract call(site: Site, customer: Customer): void;
  /** Removes a customer who was cancelled while it was on its way, and says whether it was. */
  protected abstract vanishes(customer: Customer): boolean;

  protected count(event: NetworkEvent, classIndex: number, site?: Site): void {
    this.events.push(eventNumber(this.layout, event, classIndex, site?.index));
  }

  /** A newcomer reports to `join`. */
  protected apply(place: number, { state, links }: Change, join = NONE): void {
    const before = this.links[place];
    this.places[place] = state;
    this.links[place] = links.length > 0 ? links.map((link) => (link < before.length ? before[link] : join)) : NO_LINKS;
  }

  protected admit(place: number, kind: number, task: Task, join: number): void {
    this.apply(place, this.choices.among(this.layout.places[place].admitted(this.places[place], kind, task)), join);
  }

  protected remove(place: number, at: number): void {
    this.apply(place, this.choices.among(this.layout.places[place].removed(this.places[place], at)));
  }

  protected release(hold: Hold, event: "served" | "cutShort"): void {
    const { place } = hold;
    this.count(event, hold.class, this.layout.siteOf[place]);
    this.apply(place, this.choices.among(this.layout.places[place].released(this.places[place], hold)));
  }

  protected joinAt(place: number, link: number): number {
    return link === NONE ? NONE : this.links[place][link];
  }

  protected follow(route: Route, customer: Customer): void {
    const site = this.siteAlong(route, customer.class);
    if (!site) this.finish(customer);
    else
      this.attempt(
        route.type === "station" && route.replica !== undefined ? site.replicas[route.replica] : this.replicaOf(site),
        customer,
      );
  }

  /** The work of a visit is done, by a server of this pool. Where servers are not held, the customer has left. */
  protected served(place: number, pool: number, customer: Customer): void {
    const site = this.layout.siteOf[place];
    const hold: Hold = { type: "calls", class: customer.class, waits: customer.waits, place, pool };
    if (site.model.calls) this.call(site, pushed(customer, hold));
    else this.depart(hold, customer);
  }

  /** The service and the calls of a visit have succeeded. */
  protected depart(hold: Hold, { task, join }: Customer): void {
    const { sites, siteOf } = this.layout;
    const site = siteOf[hold.place];
    const { next } = site.model;
    const customer = { class: this.classAfter(site, hold.class), waits: hold.waits, task, join };
    if (!site.holds || !targetsOf(next, customer.class).some((target) => sites[target].blocks)) {
      if (site.holds) this.release(hold, "served");
      else this.count("served", hold.class, site);
      this.letIn(hold.place);
      this.follow(next, customer);
      return;
    }
    const target = this.siteAlong(next, customer.class, hold.place);
    const place = target ? this.replicaOf(target, hold.place) : NONE;
    if (target?.blocks) {
      this.count("attempts", customer.class, target);
      if (place !== hold.place && this.isFull(place)) {
        this.wait(place, pushed(customer, { ...hold, type: "blocked" }));
        return;
      }
    }
    this.release(hold, "served");
    if (target?.blocks) this.enter(place, customer);
    this.letIn(hold.place);
    if (!target) this.finish(customer);
    else if (!target.blocks) this.attempt(place, customer);
  }

  /** Those who wait for room at a replica take what there is. Each may leave room where it was blocked. */
  protected letIn(place: number): void {
    if (!this.layout.siteOf[place]?.blocks) return;
    while (this.hasRoom(place) && this.places[place + 1].groups.length > 0) {
      const [{ task, link, at }] = this.places[place + 1].groups;
      const [visit, join] = [task.frame as Context, this.joinAt(place + 1, link)];
      this.remove(place + 1, at);
      const hold = task.below.frame.type === "blocked" ? task.below.frame : undefined;
      if (hold) this.release(hold, "served");
      this.enter(place, customerOf(visit, (hold ? task.below : task).below, join));
      if (hold) this.letIn(hold.place);
    }
  }

  private attempt(place: number, customer: Customer): void {
    if (this.vanishes(customer)) return;
    const { siteOf, sites } = this.layout;
    const site = siteOf[place];
    const { whenFull } = site.model;
    const isFull = this.isFull(place);
    this.count("attempts", customer.class, site);
    if (this.admitsAll) this.begin(place, customer);
    else if (isFull && site.blocks && customer.waits !== "never") this.wait(place, customer);
    else if (!this.agrees(place, customer)) this.finish(customer, "loss");
    else if (!isFull) this.begin(place, customer);
    else {
      this.count("loss", customer.class, site);
      if (whenFull?.type === "overflow") this.attempt(this.replicaOf(sites[whenFull.station]), customer);
      else this.finish(customer, "loss");
    }
  }

  /** The customer has been granted room, but may still balk. */
  private enter(place: number, customer: Customer): void {
    if (this.agrees(place, customer)) this.begin(place, customer);
    else this.due.unshift(() => this.finish(customer, "loss"));
  }

  /** Whether the customer does not balk. */
  private agrees(place: number, customer: Customer): boolean {
    const site = this.layout.siteOf[place];
    const joins = this.choices.happens(site.join[customer.class](this.places[place].station.present));
    if (!joins) this.count("loss", customer.class, site);
    return joins;
  }

  private begin(place: number, customer: Customer): void {
    this.admit(place, customer.class, this.visiting(customer), customer.join);
  }

  private wait(place: number, customer: Customer): void {
    this.admit(place + 1, 0, this.visiting(customer), customer.join);
  }

  private visiting(customer: Customer): Task {
    const waits: Waits = this.layout.blocksAfterOverflow ? customer.waits : "never";
    return customer.task.push({ type: "visit", class: customer.class, waits });
  }

  private hasRoom(place: number): boolean {
    return this.layout.places[place].hasRoom(this.places[place]);
  }

  private isFull(place: number): boolean {
    return !this.hasRoom(place) || (this.layout.siteOf[place].blocks && this.places[place + 1].groups.length > 0);
  }

  private classAfter({ model }: Site, classIndex: number): number {
    if (!model.becomes) return classIndex;
    const { classes, probabilities } = model.becomes[classIndex];
    return this.byChance(classes, probabilities, classIndex, 1 - total(probabilities));
  }

  private byChance(options: readonly number[], chances: readonly number[], other: number, rest: number): number {
    const weighted = options
      .map((option, index): Weighted<number> => [option, chances[index]])
      .filter(([, chance]) => chance > 0);
    // The reader takes a sum within 1e-9 of 1 to be 1.
    return this.choices.among(rest > 1e-9 ? [...weighted, [other, rest]] : weighted);
  }

  /** The place `own` is that of a customer who has not left yet, but does not count itself. */
  private siteAlong(route: Route, classIndex: number, own = NONE): Site | undefined {
    const { sites, siteOf } = this.layout;
    switch (route.type) {
      case "exit":
        return undefined;
      case "station":
        return sites[route.station];
      case "chance": {
        const { probabilities, exit } = chancesIn(route, this.layout.now.interval);
        return sites[this.byChance(route.stations, probabilities, NONE, exit)];
      }
      case "class":
        return this.siteAlong(route.routes[classIndex], classIndex, own);
      case "among": {
        const places = route.stations.map((station) => sites[station].replicas[0]);
        const { balance } = route;
        if (balance.rule === "round-robin")
          return siteOf[this.inTurn(places, this.layout.turnOf(route.stations.join()))];
        return siteOf[this.choices.among(this.chances(places, balance, own))];
      }
    }
  }

  private replicaOf(site: Site, own = NONE): number {
    const { replicas, model, turn } = site;
    if (!model.replicas) return replicas[0];
    if (turn !== NONE) return this.inTurn(replicas, turn);
    const merged: [place: number, chance: number][] = [];
    for (const [place, chance] of this.chances(replicas, model.replicas.balance, own)) {
      const last = merged[merged.length - 1];
      if (last && areAlike(site, this, last[0], place)) last[1] += chance;
      else merged.push([place, chance]);
    }
    return this.choices.among(merged);
  }

  private inTurn(places: readonly number[], turn: number): number {
    const place = places[this.phases[turn]];
    this.phases[turn] = (this.phases[turn] + 1) % places.length;
    return place;
  }

  /** The chance that each place has the fewest in a sample, which under `random` is of one. Ties share alike. */
  private chances(places: readonly number[], { rule, sample }: Balance, own: number): Weighted<number>[] {
    const count = places.length;
    const drawn = rule === "random" ? 1 : (sample ?? count);
    const present = (place: number): number => this.places[place].station.present - Number(place === own);
    const sorted = places.toSorted((a, b) => present(a) - present(b));
    const chances: Weighted<number>[] = [];
    for (let from = 0, to = 0, best = drawn / count; from <= count - drawn; from = to) {
      let sum = 0;
      for (; to < count && present(sorted[to]) === present(sorted[from]); to++) {
        sum += best;
        best *= to + drawn < count ? (count - to - drawn) / (count - to - 1) : 0;
      }
      for (let at = from; at < to; at++) chances.push([sorted[at], sum / (to - from)]);
    }
    return chances;
  }
}

/** Whether swapping two replicas, or their lines for room, is sure to leave the state as it is. */
export function areAlike(site: Site, { places }: NetworkState, a: number, b: number): boolean {
  const isSame = (offset: number): boolean =>
    places[a + offset] === places[b + offset] && places[a + offset].links === 0;
  return !site.holds && site.turn === NONE && isSame(0) && (!site.blocks || isSame(1));
}
