// For each export format, the escaping that keeps a user's text from becoming markup or code.

/** Joins the text into one line. Drops characters that XML forbids, and those that reorder text in an editor. */
const oneLine = (text: string): string =>
  text
    .replace(/[\p{Cs}\p{Bidi_Control}\p{Noncharacter_Code_Point}]/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();

export const xmlText = (text: string): string =>
  oneLine(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** Breaks up the start and end marks of a comment, trigraphs, and a backslash that could join two lines. */
export const cComment = (text: string): string =>
  oneLine(text)
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')
    .replace(/\\(?= |$)/g, '\\.');

/** Macroassembler AS joins the next line to a comment that ends in a backslash, so a dot is put after it. */
export const asmComment = (text: string): string => oneLine(text).replace(/\\(?= |$)/g, '\\.');

const MARKDOWN_MARKUP = [
  /[\\`*{}[\]<>&|~$#@]/,
  // An underscore inside a word is no emphasis.
  /(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])/,
  // Characters that would start a list or a horizontal rule.
  /^[-+=]|(?<=^\d{1,9})[.)](?= |$)/,
  // Characters that would turn an address into a link.
  /:(?=\/\/)|(?<=www)\./,
];
const ANY_MARKDOWN_MARKUP = new RegExp(MARKDOWN_MARKUP.map(({ source }) => source).join('|'), 'gi');

export const markdownText = (text: string): string => oneLine(text).replace(ANY_MARKDOWN_MARKUP, '\\$&');
