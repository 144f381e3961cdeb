// Joins each export format's view, template and escaping. It is imported on demand, since it loads Handlebars.
import type { Chip } from '../model.js';
import { chipsView, referencePageOf } from './chips-view.js';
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
export const referencePages = (chips: readonly Chip[], hasBehaviour: (kind: string) => boolean): Map<string, string> =>
  new Map([
    ...chips.map((chip, index) => [referencePageOf(chip.name, index), RENDERERS.markdown(chip)] as const),
    ['chips.md', render('chips', chipsView(chips, hasBehaviour), markdownText)],
    ['instructions.md', render('instructions', instructionsView(chips[0].cpu), markdownText)],
  ]);
