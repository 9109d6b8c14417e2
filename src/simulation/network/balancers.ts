/** The ways to choose among replicas, or among stations. */
import type { Balance } from "../../scenario/model/model.js";
import { EventObserver } from "../event/observer.js";
import type { EventStationView } from "../event/station-view.js";
import type { Variates } from "../random/variates.js";

export interface Balancer {
  /** The index of the candidate chosen. */
  next(): number;
  /** For a balancer that has to know how many are present: an observer for one candidate. */
  observerOf?(candidate: number): Presence;
}

/** `uniforms` are drawn from [0, 1). */
export function balancerOf({ rule, sample }: Balance, candidates: number, uniforms: Variates): Balancer {
  if (rule === "random") return new AtRandom(candidates, uniforms);
  if (rule === "round-robin") return new InTurn(candidates);
  return sample === undefined ? new Fewest(candidates, uniforms) : new FewestOfSample(candidates, sample, uniforms);
}

class AtRandom implements Balancer {
  private readonly candidates: number;
  private readonly uniforms: Variates;

  constructor(candidates: number, uniforms: Variates) {
    this.candidates = candidates;
    this.uniforms = uniforms;
  }

  next(): number {
    return (this.uniforms.next() * this.candidates) | 0;
  }
}

class InTurn implements Balancer {
  private readonly candidates: number;
  private turn = -1;

  constructor(candidates: number) {
    this.candidates = candidates;
  }

  next(): number {
    if (++this.turn === this.candidates) this.turn = 0;
    return this.turn;
  }
}

/** A balancer that keeps the number present at each candidate, and the candidates in some order. */
abstract class Counting implements Balancer {
  protected readonly present: Int32Array;
  protected readonly order: Int32Array;
  protected readonly uniforms: Variates;

  constructor(candidates: number, uniforms: Variates) {
    this.present = new Int32Array(candidates);
    this.order = new Int32Array(candidates).map((_, index) => index);
    this.uniforms = uniforms;
  }

  abstract next(): number;

  observerOf(candidate: number): Presence {
    return new Presence(this, candidate);
  }

  gained(candidate: number): void {
    this.present[candidate]++;
  }

  lost(candidate: number): void {
    this.present[candidate]--;
  }
}

/** The candidates are kept sorted by the number present. That changes by one at a time, so one swap is enough. */
class Fewest extends Counting {
  private readonly places: Int32Array;
  /** For each n, how many candidates have at most n present. */
  private readonly atMost: number[];

  constructor(candidates: number, uniforms: Variates) {
    super(candidates, uniforms);
    this.places = this.order.slice();
    this.atMost = [candidates];
  }

  next(): number {
    const { order } = this;
    return order[(this.uniforms.next() * this.atMost[this.present[order[0]]]) | 0];
  }

  override gained(candidate: number): void {
    const { atMost } = this;
    const before = this.present[candidate]++;
    if (before + 1 === atMost.length) atMost.push(this.order.length);
    this.swap(candidate, --atMost[before]);
  }

  override lost(candidate: number): void {
    this.swap(candidate, this.atMost[--this.present[candidate]]++);
  }

  private swap(candidate: number, place: number): void {
    const { order, places } = this;
    const other = order[place];
    order[places[candidate]] = other;
    places[other] = places[candidate];
    order[place] = candidate;
    places[candidate] = place;
  }
}

/** The sample is the start of a random shuffle, so the first of equals is one at random. */
class FewestOfSample extends Counting {
  private readonly sample: number;

  constructor(candidates: number, sample: number, uniforms: Variates) {
    super(candidates, uniforms);
    this.sample = sample;
  }

  next(): number {
    const { order, present } = this;
    let best = 0;
    for (let place = 0; place < this.sample; place++) {
      const other = place + ((this.uniforms.next() * (order.length - place)) | 0);
      const drawn = order[other];
      order[other] = order[place];
      order[place] = drawn;
      if (place === 0 || present[drawn] < present[best]) best = drawn;
    }
    return best;
  }
}

export class Presence extends EventObserver {
  private readonly balancer: Counting;
  private readonly candidate: number;

  constructor(balancer: Counting, candidate: number) {
    super();
    this.balancer = balancer;
    this.candidate = candidate;
  }

  override admitted(): void {
    this.balancer.gained(this.candidate);
  }

  override left({ customers }: EventStationView, customer: number): void {
    if (customers.placeOf(customer) !== "outside") this.lost();
  }

  lost(): void {
    this.balancer.lost(this.candidate);
  }
}
