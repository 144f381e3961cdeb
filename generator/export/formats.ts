export const EXPORT_FORMATS = ['svd', 'c', 'asm', 'markdown'] as const;

/** A format that `exportMap` can write: CMSIS-SVD, a C header, an assembler include, or a Markdown reference. */
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
