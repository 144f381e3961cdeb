// Joins each export format's view, template and escaping. It is imported on demand, since it loads Handlebars.
import type { Chip } from '../model.js';
import { asmComment, cComment, markdownText, xmlText } from './escapes.js';
import type { ExportFormat } from './formats.js';
import { instructionsView } from './instructions-view.js';
import { markdownView } from './markdown-view.js';
import { svdView } from './svd-view.js';
import { asmView, cView } from './symbols-view.js';
import { render } from './template.js';

export const RENDERERS: Readonly<Record<ExportFormat, (chip: Chip) => string>> = {
  svd: (chip) => render('svd', svdView(chip), xmlText),
  c: (chip) => render('c', cView(chip), cComment),
  asm: (chip) => render('asm', asmView(chip), asmComment),
  markdown: (chip) => render('markdown', markdownView(chip), markdownText),
};

/** The generated pages of docs/, by their names. */
export const referencePages = ([chip, ...others]: readonly Chip[]): Map<string, string> =>
  new Map([
    ['registers.md', RENDERERS.markdown(chip)],
    ...others.map((other) => [`registers-${other.name.toLowerCase()}.md`, RENDERERS.markdown(other)] as const),
    ['instructions.md', render('instructions', instructionsView(chip.cpu), markdownText)],
  ]);
