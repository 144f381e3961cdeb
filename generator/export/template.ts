// Renders a Handlebars template from generator/templates/.
import Handlebars from 'handlebars';
import { readFileSync } from 'node:fs';
import { packagePath } from '../package-root.js';
import { decodeText } from '../../common/decode-text.js';
import { wrap } from '../text.js';

const COMMENT_WIDTH = 100;

/** Marks text that is already in the output's format, and must not be escaped. */
export const verbatim = (text: string): object => new Handlebars.SafeString(text);

function escaped(value: unknown, escape: (text: string) => string): unknown {
  if (typeof value === 'string') return escape(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Handlebars.SafeString) return value.toString();
  if (Array.isArray(value)) return value.map((item) => escaped(item, escape));
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, escaped(member, escape)]));
}

const helpers = {
  pad: (text: string, width: number): string => text.padEnd(width),
  lines: (text: string | undefined): string[] => wrap(text ?? '', COMMENT_WIDTH),
};

/** Every string of the view is escaped before the template sees it, so that no template can forget one. */
export function render(template: string, view: object, escape: (text: string) => string): string {
  const source = decodeText(readFileSync(packagePath('generator', 'templates', `${template}.hbs`)));
  return Handlebars.compile(source, { noEscape: true })(escaped(view, escape), { helpers });
}
