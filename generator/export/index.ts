import { analyse, soundChip } from '../analyse.js';
import { exportOptions } from '../arguments.js';
import { oneOf } from '../../common/arguments/checks.js';
import { EXPORT_FORMATS, type ExportFormat } from './formats.js';

export interface ExportOptions {
  /** A chip file; the built-in chip by default. */
  readonly spec?: string;
}

/** A chip's register map as the text of a file. Throws a `SpecError` if the spec has errors. */
export async function exportMap(format: ExportFormat, options: ExportOptions = {}): Promise<string> {
  oneOf(EXPORT_FORMATS)(format, 'exportMap: the format');
  exportOptions(options, 'exportMap');
  const chip = soundChip(analyse(options.spec));
  const { RENDERERS } = await import('./renderers.js');
  return RENDERERS[format](chip);
}
