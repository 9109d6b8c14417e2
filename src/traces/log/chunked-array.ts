/// <reference lib="es2024.arraybuffer" />
import { type ArrayType, sharedBuffer } from "../../scenario/model/trace.js";
import { countBelow } from "../../scenario/sorted.js";

const CHUNK = 2 ** 16;
const CHUNK_BYTES = CHUNK * Float64Array.BYTES_PER_ELEMENT;

/** A list of numbers that grows in chunks, so that growing never copies it. */
export class ChunkedArray {
  size = 0;
  private chunks: Float64Array<ArrayBuffer>[] = [];
  private latest = new Float64Array(0);

  push(value: number): void {
    const index = this.size++ % CHUNK;
    if (index === 0) {
      this.latest = new Float64Array(new ArrayBuffer(CHUNK_BYTES, { maxByteLength: CHUNK_BYTES }));
      this.chunks.push(this.latest);
    }
    this.latest[index] = value;
  }

  scale(factor: number): void {
    for (const chunk of this.chunks) for (let i = 0; i < CHUNK; i++) chunk[i] *= factor;
  }

  /** Moves all values to memory that threads share, the i-th to index `places[i]`, and frees the chunks. */
  moveToShared<Values extends Float64Array | Uint16Array>(Type: ArrayType<Values>, places?: Uint32Array): Values {
    const values = sharedArray(Type, this.size);
    this.chunks.forEach((chunk, index) => {
      const [first, count] = [index * CHUNK, Math.min(CHUNK, this.size - index * CHUNK)];
      if (places) for (let i = 0; i < count; i++) values[places[first + i]] = chunk[i];
      else values.set(chunk.subarray(0, count), first);
      // Gives the memory back now. Left to the collector, the whole trace would be held twice.
      chunk.buffer.resize(0);
    });
    this.chunks = [];
    return values;
  }
}

export function sharedArray<Values extends Float64Array | Uint16Array>(
  Type: ArrayType<Values>,
  length: number,
): Values {
  return new Type(sharedBuffer(length * Type.BYTES_PER_ELEMENT));
}

/** Sorts `values` in place, and returns the new index of each, or undefined if none moved. Ties keep their order. */
export function sortStably(values: Float64Array): Uint32Array | undefined {
  if (values.every((value, index) => index === 0 || values[index - 1] <= value)) return undefined;
  const written = values.slice();
  const taken = new Uint32Array(values.length);
  const places = new Uint32Array(values.length);
  values.sort();
  for (let index = 0; index < places.length; index++) {
    const first = countBelow(values, written[index]);
    places[index] = first + taken[first]++;
  }
  return places;
}
