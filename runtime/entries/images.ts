// The entry for reading and writing images and their symbols.
export { DebugInfo } from '../api/debug-info.js';
export type { Image } from '../memory/image.js';
export { formatOfName, IMAGE_FORMATS, type ImageFormat } from '../tools/images/formats.js';
export { mergeImages } from '../tools/images/merge-images.js';
export { interleave, readImage } from '../tools/images/read-image.js';
export { readSymbolFile, writeSymbolFile } from '../tools/images/symbol-file.js';
export type { NamedImage } from '../tools/images/types.js';
export { writeImage } from '../tools/images/write-image.js';

// The names are here so that a front end can offer the choice before it loads the assembler.
export { SYNTAX_NAMES, type SyntaxName } from '../tools/assembler/syntax.js';
