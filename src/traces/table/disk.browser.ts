/** A browser has no disk to read: every file is handed in. */
import { Fault } from "../../scenario/error.js";
import type * as Node from "./disk.js";

export const pathOf: typeof Node.pathOf = (file) => file;

export const chunksAt: typeof Node.chunksAt = () => {
  throw new Fault("no file of this name was handed in", "A browser cannot open a path. Add the file itself.");
};

export const isPipe: typeof Node.isPipe = () => false;

export const gunzip: typeof Node.gunzip = async function* (chunks) {
  const source = chunks[Symbol.asyncIterator]();
  const packed = new ReadableStream({
    async pull(controller) {
      const { done, value } = await source.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  const reader = packed.pipeThrough<Uint8Array>(new DecompressionStream("gzip")).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (error) {
    if (error instanceof Fault) throw error;
    throw new Fault("the gzip file is damaged, cut short, or made of several", "Unpack it first.");
  }
};
