// Finds the name that a user probably meant, for "did you mean" hints.
const fold = (name: string): string => name.toUpperCase().replaceAll('O', '0');

/** The edit distance between two names. Swapping two neighbouring letters counts as one edit. */
function distance(a: string, b: string): number {
  const rows: number[][] = [];
  // The distance between the first i letters of `a` and the first j letters of `b`.
  const edits = (i: number, j: number): number => rows[i]?.[j] ?? i + j;
  for (let i = 1; i <= a.length; i++) {
    const row: number[] = (rows[i] = []);
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = edits(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]);
      row[j] = Math.min(
        edits(i - 1, j) + 1,
        edits(i, j - 1) + 1,
        replaced,
        swapped ? edits(i - 2, j - 2) + 1 : Infinity,
      );
    }
  }
  return edits(a.length, b.length);
}

const MAX_COMPARED_LENGTH = 64;

/** The candidate of which `name` is most likely a misspelling. Undefined if no candidate is close. */
export function closestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_COMPARED_LENGTH) return undefined;
  let best: string | undefined;
  let limit = name.length < 6 ? 2 : 3;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= limit) continue;
    const edits = distance(fold(name), fold(candidate));
    if (edits < limit) [best, limit] = [candidate, edits];
  }
  return best;
}

export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const closest = closestName(name, candidates);
  return closest === undefined ? undefined : `did you mean ${closest}?`;
}
