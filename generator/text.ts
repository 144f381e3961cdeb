// Formats plain text for comments and reference pages.

/** Adds a full stop, unless the text is empty or already ends a sentence. */
export const sentence = (text: string): string => (/^$|[.!?]$/.test(text.trim()) ? text : `${text}.`);

/** Breaks a text between its words. A word that is longer than the width gets a line of its own. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/[\s\p{Cc}]+/u).filter(Boolean)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
