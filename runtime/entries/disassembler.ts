// The entry for disassembling a whole image, line by line.
export { listingLines } from '../tools/disassembler/listing.js';
export { ProgramMap } from '../tools/disassembler/program-map.js';
export { sourceLines } from '../tools/disassembler/source.js';
