import { lengthened } from "../collections/lengthened.js";
import { Variates } from "../random/variates.js";

type Fields = Record<string, unknown>;
type Numbers = Float64Array | Int32Array | Uint8Array;

/** Up to this length, copying an array in a loop is faster than making a view of the stack. */
const SHORT = 32;

interface Part {
  readonly object: Fields;
  /** The fields that can change. The others lead to further parts, or to what all copies share. */
  readonly keys: readonly string[];
}

/** Where a checkpoint begins on the two stacks. */
export interface Checkpoint {
  readonly values: number;
  readonly numbers: number;
}

/**
 * A stack of saved states of one trajectory. A state is restored into the very objects that it came from, so the kernel
 * needs to know nothing of it. `Variates` are never restored, so the trajectory takes another course each time.
 */
export class Checkpoints {
  private readonly parts: Part[] = [];
  private readonly links: [Fields, string, unknown][] = [];
  /** The parts found so far, and the objects that are not state. */
  private readonly known: Set<object | undefined>;
  private readonly values: unknown[] = [];
  private numbers = new Float64Array(1024);
  private valuesUsed = 0;
  private numbersUsed = 0;

  /** `shared` lists objects that `root` refers to but that hold no state, such as tables made on demand. */
  constructor(root: object, shared: readonly (object | undefined)[]) {
    this.known = new Set(shared);
    this.discover(root);
  }

  save(): Checkpoint {
    const checkpoint = { values: this.valuesUsed, numbers: this.numbersUsed };
    for (const { object, keys } of this.parts) for (let i = 0; i < keys.length; i++) this.write(object[keys[i]]);
    return checkpoint;
  }

  /** Only for the latest checkpoint that has not been dropped. */
  restore(checkpoint: Checkpoint): void {
    this.drop(checkpoint);
    for (const { object, keys } of this.parts) {
      for (let i = 0; i < keys.length; i++) this.readInto(object, keys[i]);
    }
  }

  drop(checkpoint: Checkpoint): void {
    this.valuesUsed = checkpoint.values;
    this.numbersUsed = checkpoint.numbers;
  }

  /** About how many steps of a kernel it costs to save or restore the latest checkpoint. */
  costOf(checkpoint: Checkpoint): number {
    return (this.valuesUsed - checkpoint.values) / 6 + (this.numbersUsed - checkpoint.numbers) / 128;
  }

  /** Throws if a part has replaced its reference to another part, since `restore` would not have undone that. */
  checkLinks(): void {
    for (const [object, key, value] of this.links) {
      if (object[key] !== value) throw new Error(`${object.constructor.name}.${key} changed, so copies were wrong`);
    }
  }

  private discover(part: object): void {
    if (!this.isState(part)) return;
    this.known.add(part);
    const object = part as Fields;
    const keys: string[] = [];
    for (const [key, value] of Object.entries(object)) {
      if (isLink(value)) this.links.push([object, key, value]);
      else keys.push(key);
      for (const member of Array.isArray(value) ? value : [value]) if (isLink(member)) this.discover(member);
    }
    if (keys.length > 0) this.parts.push({ object, keys });
  }

  private isState(value: object): boolean {
    if (typeof value === "function" || value instanceof Variates || this.known.has(value)) return false;
    if (value instanceof Map || value instanceof Set) throw new Error("a path cannot keep its state in a Map or a Set");
    return true;
  }

  /** An object is followed by its number of entries, or by -1 where it has none to save. */
  private write(value: unknown): void {
    this.values[this.valuesUsed++] = value;
    if (typeof value !== "object" || value === null) return;
    if (ArrayBuffer.isView(value)) this.writeNumbers(value as Numbers);
    else if (!this.isState(value)) this.values[this.valuesUsed++] = -1;
    else if (Array.isArray(value)) {
      this.values[this.valuesUsed++] = value.length;
      for (let i = 0; i < value.length; i++) this.write(value[i]);
    } else {
      this.values[this.valuesUsed++] = 0;
      for (const key in value) this.write((value as Fields)[key]);
    }
  }

  /** Most fields have not changed, and reading a field by name is much faster than setting it. */
  private readInto(object: Fields, key: string): void {
    const value = this.read();
    if (object[key] !== value) object[key] = value;
  }

  private read(): unknown {
    const value = this.values[this.valuesUsed++];
    if (typeof value !== "object" || value === null) return value;
    if (ArrayBuffer.isView(value)) return this.readNumbers(value as Numbers);
    const length = this.values[this.valuesUsed++] as number;
    if (length < 0) return value;
    if (Array.isArray(value)) {
      if (value.length > length) value.length = length;
      for (let i = 0; i < length; i++) value[i] = this.read();
    } else {
      for (const key in value) this.readInto(value as Fields, key);
    }
    return value;
  }

  private writeNumbers(array: Numbers): void {
    const end = this.numbersUsed + array.length;
    if (end > this.numbers.length) this.numbers = lengthened(this.numbers, 2 * end);
    this.numbers.set(array, this.numbersUsed);
    this.numbersUsed = end;
  }

  private readNumbers(array: Numbers): Numbers {
    const start = this.numbersUsed;
    this.numbersUsed += array.length;
    const { numbers } = this;
    if (array.length > SHORT) array.set(numbers.subarray(start, this.numbersUsed));
    else for (let i = 0; i < array.length; i++) array[i] = numbers[start + i];
    return array;
  }
}

/** All the objects and arrays of plain data, itself included. */
export function objectsIn(data: unknown): object[] {
  return typeof data === "object" && data !== null ? [data, ...Object.values(data).flatMap(objectsIn)] : [];
}

function isLink(value: unknown): value is object {
  if (typeof value === "function") return true;
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}
