import { Variates } from "../random/variates.js";

type Fields = Record<string, unknown>;
type Numbers = Float64Array | Int32Array | Uint8Array;

/** What restoring one of each costs, in steps of a kernel. These are fitted to measured times. */
const COST = { value: 1 / 20, array: 1 / 3, number: 1 / 1024 };

/** An object of the trajectory that lasts as long as the trajectory does. */
interface Part {
  readonly object: Fields;
  /** By the position of each field: the other part, or the shared object, that it refers to. */
  readonly links: readonly unknown[];
}

/** Where a checkpoint begins on each stack. */
export interface Checkpoint {
  readonly values: number;
  readonly contents: number;
  readonly arrays: number;
}

/**
 * A stack of saved states of one trajectory. A state is restored into the very objects that it came from, so the kernel
 * needs to know nothing of it. `Variates` are never restored, so the trajectory takes another course each time.
 *
 * Fields are visited with `for ... in`, in which V8 reads them by position, several times as fast as by name.
 */
export class Checkpoints {
  private readonly parts: Part[] = [];
  /** The parts that have more than links. */
  private readonly changing: Part[] = [];
  /** The parts found so far, and the objects that are not state. */
  private readonly known: Set<object | undefined>;
  /** The fields of the parts. */
  private readonly values: unknown[] = [];
  /** Each list or further object that those fields lead to, followed by its number of entries and by the entries. */
  private readonly contents: unknown[] = [];
  /** The typed arrays that they lead to, and a copy of each. The copies are used again by later checkpoints. */
  private readonly arrays: Numbers[] = [];
  private readonly copies: Numbers[] = [];
  private valuesUsed = 0;
  private contentsUsed = 0;
  private arraysUsed = 0;

  /** `shared` lists objects that `root` refers to but that hold no state, such as tables made on demand. */
  constructor(root: object, shared: readonly (object | undefined)[]) {
    this.known = new Set(shared);
    this.discover(root);
  }

  save(): Checkpoint {
    const checkpoint = { values: this.valuesUsed, contents: this.contentsUsed, arrays: this.arraysUsed };
    const { values } = this;
    let used = this.valuesUsed;
    for (const { object, links } of this.changing) {
      let position = 0;
      for (const key in object) {
        const value = object[key];
        values[used++] = value;
        if (typeof value === "object" && value !== links[position]) this.saveContents(value);
        position++;
      }
    }
    this.valuesUsed = used;
    return checkpoint;
  }

  /** Only for the latest checkpoint that has not been dropped. */
  restore(checkpoint: Checkpoint): void {
    const { values, contents, arrays, copies } = this;
    let at = checkpoint.values;
    for (const { object } of this.changing) at = restoreFields(object, values, at);
    for (at = checkpoint.contents; at < this.contentsUsed; ) {
      const object = contents[at++];
      const length = contents[at++] as number;
      if (Array.isArray(object)) {
        if (object.length > length) object.length = length;
        for (let i = 0; i < length; i++) object[i] = contents[at + i];
      } else restoreFields(object as Fields, contents, at);
      at += length;
    }
    for (at = checkpoint.arrays; at < this.arraysUsed; at++) arrays[at].set(copies[at]);
  }

  drop(checkpoint: Checkpoint): void {
    this.valuesUsed = checkpoint.values;
    this.contentsUsed = checkpoint.contents;
    this.arraysUsed = checkpoint.arrays;
  }

  /** About how many steps of a kernel it costs to save or restore the latest checkpoint. */
  costOf(checkpoint: Checkpoint): number {
    let cost = COST.value * (this.valuesUsed - checkpoint.values + this.contentsUsed - checkpoint.contents);
    for (let at = checkpoint.arrays; at < this.arraysUsed; at++)
      cost += COST.array + COST.number * this.arrays[at].length;
    return cost;
  }

  /** Throws if a part has gained a field or replaced a link, since `restore` may not have undone that. */
  checkLinks(): void {
    for (const { object, links } of this.parts) {
      const changed = Object.keys(object).find(
        (key, at) => at >= links.length || (links[at] ?? object[key]) !== object[key],
      );
      if (changed) throw new Error(`${object.constructor.name}.${changed} changed, so copies were wrong`);
    }
  }

  private discover(object: object): void {
    if (!this.isState(object)) return;
    this.known.add(object);
    const values = Object.values(object);
    const links = values.map((value) => (isLink(value) || this.known.has(value) ? value : undefined));
    const part = { object: object as Fields, links };
    this.parts.push(part);
    if (links.includes(undefined)) this.changing.push(part);
    for (const member of values.flat()) if (isLink(member)) this.discover(member);
  }

  private isState(value: object): boolean {
    if (typeof value === "function" || value instanceof Variates || this.known.has(value)) return false;
    if (value instanceof Map || value instanceof Set) throw new Error("a path cannot keep its state in a Map or a Set");
    return true;
  }

  private saveContents(object: object | null): void {
    if (ArrayBuffer.isView(object)) this.saveNumbers(object as Numbers);
    else if (object !== null && this.isState(object)) {
      const { contents } = this;
      const entries: unknown[] = Array.isArray(object) ? object : Object.values(object);
      contents[this.contentsUsed++] = object;
      contents[this.contentsUsed++] = entries.length;
      for (const entry of entries) contents[this.contentsUsed++] = entry;
      for (const entry of entries) if (typeof entry === "object") this.saveContents(entry);
    }
  }

  private saveNumbers(array: Numbers): void {
    const at = this.arraysUsed++;
    if (this.arrays[at] === array) this.copies[at].set(array);
    else {
      this.arrays[at] = array;
      this.copies[at] = array.slice();
    }
  }
}

/** Gives the position after the last value read. Most fields have not changed, and reading is faster than setting. */
function restoreFields(object: Fields, values: readonly unknown[], from: number): number {
  let at = from;
  for (const key in object) {
    const value = values[at++];
    if (object[key] !== value) object[key] = value;
  }
  return at;
}

/** All the objects and arrays of plain data, itself included. */
export function objectsIn(data: unknown): object[] {
  return typeof data === "object" && data !== null ? [data, ...Object.values(data).flatMap(objectsIn)] : [];
}

function isLink(value: unknown): value is object {
  if (typeof value === "function") return true;
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}
