/** A word without the differences that carry no meaning: case, hyphens, spaces and American spelling. */
export function plainSpelling(word: string): string {
  return word
    .toLowerCase()
    .replace(/[-_\s]/g, "")
    .replace(/iz(ation|e)$/, "is$1");
}

/** The known word of which `word` is most likely a misspelling, if any is close. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  if (word.length > 60) return undefined;
  const typed = plainSpelling(word);
  let best: string | undefined;
  let least = Math.floor(typed.length / 3) + 1;
  for (const candidate of known.slice(0, 500)) {
    const plain = plainSpelling(candidate).slice(0, 70);
    const abbreviates =
      Math.min(typed.length, plain.length) >= 3 && (plain.startsWith(typed) || typed.startsWith(plain));
    const distance = Math.min(editDistance(typed, plain), abbreviates ? 1.5 : Infinity);
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** A remedy for an unknown word: the nearest known one, or else all of them. */
export function suggestion(word: string, known: readonly string[]): string {
  const match = nearest(word, known);
  if (match !== undefined) return `Did you mean ${match}?`;
  return known.length === 0 ? "There is none to choose from." : `Choose from: ${known.slice(0, 60).join(", ")}.`;
}

/** Insertions, deletions, substitutions and swaps of neighbours (Damerau, 1964). */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
