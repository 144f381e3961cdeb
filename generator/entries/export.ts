export { EXPORT_FORMATS, type ExportFormat } from '../export/formats.js';
export { exportMap } from '../export/index.js';
