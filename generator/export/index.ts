// `tlcs900 export`: writes a chip's register map for other tools. Each format is a view (`*-view.ts`), which prepares
// the data, and a Handlebars template in generator/templates/.
import { analyse, chipOrThrow } from '../analyse.js';
import { aPath, SPEC_SYNONYMS } from '../arguments.js';
import { oneOf } from '../../common/arguments/checks.js';
import { EXPORT_FORMATS, type ExportFormat } from './formats.js';
import { optionsOf } from '../../common/arguments/options.js';

/** The options of `exportMap`. */
export interface ExportOptions {
  /** The path of a chip file; the built-in chip by default. */
  readonly spec?: string;
}

const checkOptions = optionsOf<ExportOptions>({ spec: aPath }, SPEC_SYNONYMS);

/** A chip's register map as the text of a file. Throws a `SpecError` if the spec has errors. */
export async function exportMap(format: ExportFormat, options: ExportOptions = {}): Promise<string> {
  oneOf(EXPORT_FORMATS)(format, 'exportMap: the format');
  checkOptions(options, 'exportMap');
  const chip = chipOrThrow(analyse(options.spec));
  const { RENDERERS } = await import('./renderers.js');
  return RENDERERS[format](chip);
}
