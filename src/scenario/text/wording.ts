/** Lists and numbers as messages and reports write them. */

/** `a, b and c`. A long list ends in "and 3 more". */
export function listed(names: readonly string[], most = 5): string {
  const items = names.length > most ? [...names.slice(0, most - 1), `${grouped(names.length - most + 1)} more`] : names;
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");
}

/** With commas between thousands. `toLocaleString` would load Intl, which takes as long as a small solve. */
export function grouped(value: number): string {
  return String(value).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}
