/** The paths of a JSON document and the keys of a JSON Schema, as flat lists that two releases can be compared by. */

/** Each path with the type of its value, such as `points[].load: number`. A `null` says nothing of the type. */
export function pathsIn(value, path = "") {
  if (value === null) return [];
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => pathsIn(item, `${path}[]`)))];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => pathsIn(inner, path === "" ? key : `${path}.${key}`));
}

/** Each dotted key that a schema knows, and `key=word` for each word that the key can hold. */
export function keysIn(schema, path = "") {
  const { properties = {}, definitions = {}, items, additionalProperties, anyOf = [], oneOf = [], allOf = [] } = schema;
  const words = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  const named = Object.entries({ ...properties, ...definitions }).flatMap(([key, inner]) => {
    const place = path === "" ? key : `${path}.${key}`;
    return [place, ...keysIn(inner, place)];
  });
  const unnamed = [items, additionalProperties, ...anyOf, ...oneOf, ...allOf].filter(
    (inner) => inner instanceof Object,
  );
  const inside = unnamed.flatMap((inner) => keysIn(inner, path));
  return [...new Set([...words.map((word) => `${path}=${word}`), ...named, ...inside])];
}
