/** What the browser keeps over a reload. It may refuse, as in a private window, and the page then works without. */

/** Small values. They are written at once, so that a crash loses nothing. The answer is whether that worked. */
export function keep(key: string, value: unknown, where: "localStorage" | "sessionStorage" = "localStorage"): boolean {
  try {
    window[where].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export function kept(key: string, where: "localStorage" | "sessionStorage" = "localStorage"): unknown {
  try {
    return JSON.parse(window[where].getItem(key) ?? "null");
  } catch {
    return null;
  }
}

const STORE = "large values";

/** For each of a tab's large values, by name, the random id under which it was kept. */
export type Ids = Readonly<Record<string, string>>;
type Values = Readonly<Record<string, object>>;

const ids = new WeakMap<object, string>();

export function idsOf(values: Values): Ids {
  for (const value of Object.values(values)) if (!ids.has(value)) ids.set(value, String(Math.random()));
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, ids.get(value) as string]));
}

/** Files and results, which are too large for `keep`. They replace what any tab has kept under that key. */
export function keepLarge(key: string, values: Values): Promise<unknown> {
  return inStore("readwrite", (store) => store.put({ values, ids: idsOf(values) }, key));
}

/** Only the values that have the `wanted` ids, since another tab may have kept others under the same names. */
export async function keptLarge<Value extends object>(key: string, wanted: Ids): Promise<Record<string, Value>> {
  const stored = await inStore("readonly", (store) => store.get(key));
  const own = Object.entries<Value>(stored?.values ?? {}).filter(([name]) => stored.ids[name] === wanted[name]);
  for (const [name, value] of own) ids.set(value, wanted[name]);
  return Object.fromEntries(own);
}

async function inStore<Value>(
  mode: IDBTransactionMode,
  use: (store: IDBObjectStore) => IDBRequest<Value>,
): Promise<Value | undefined> {
  try {
    const opening = indexedDB.open("slotq explorer");
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    const database = await outcomeOf(opening);
    return await outcomeOf(use(database.transaction(STORE, mode).objectStore(STORE))).finally(() => database.close());
  } catch {
    return undefined;
  }
}

function outcomeOf<Value>(request: IDBRequest<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
