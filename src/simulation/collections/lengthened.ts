/** A copy of `values`, with zeros up to `length`. */
export function lengthened<T extends Float64Array | Int32Array | Uint8Array>(values: T, length: number): T {
  const longer = new (values.constructor as new (length: number) => T)(length);
  longer.set(values);
  return longer;
}
