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

/** Files and results, which are too large for `keep`. */
export function keepLarge(key: string, value: unknown): Promise<unknown> {
  return inStore("readwrite", (store) => store.put(value, key));
}

export function keptLarge<Value>(key: string): Promise<Value | undefined> {
  return inStore("readonly", (store) => store.get(key));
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
