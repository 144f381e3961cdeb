// Merges several images into one, and refuses images that give different bytes for the same address.
import type { Image, Segment } from '../../memory/image.js';
import { checkMergeImages } from './arguments.js';
import { endOf, holds, overlapError } from './image-bytes.js';
import type { NamedImage } from './types.js';

/** Sorts the pieces and joins adjacent ones. Pieces may overlap only where their bytes are equal. */
function joinSegments<Piece extends Segment>(
  pieces: readonly Piece[],
  sourceOf: (piece: Piece, address: number) => string,
): Segment[] {
  function refuse(address: number): never {
    const [first, ...others] = pieces
      .filter((piece) => holds(piece, address))
      .map((piece) => ({ piece, byte: piece.bytes[address - piece.address] }));
    const [second] = others.filter(({ byte }) => byte !== first.byte);
    const [one, other] = [first, second].map(({ piece, byte }) => ({ source: sourceOf(piece, address), byte }));
    throw overlapError(address, one, other);
  }

  const runs: { address: number; end: number; members: Piece[] }[] = [];
  for (const piece of pieces.toSorted((a, b) => a.address - b.address)) {
    const run = runs.at(-1);
    if (run && piece.address <= run.end) {
      run.members.push(piece);
      run.end = Math.max(run.end, endOf(piece));
    } else {
      runs.push({ address: piece.address, end: endOf(piece), members: [piece] });
    }
  }

  return runs.map(({ address, end, members }) => {
    const bytes = new Uint8Array(end - address);
    let filled = address;
    for (const piece of members) {
      for (let at = piece.address; at < Math.min(filled, endOf(piece)); at++) {
        if (bytes[at - address] !== piece.bytes[at - piece.address]) refuse(at);
      }
      bytes.set(piece.bytes, piece.address - address);
      filled = Math.max(filled, endOf(piece));
    }
    return { address, bytes };
  });
}

function sourceIn(image: NamedImage, index: number, address: number): string {
  const { name = `image ${index + 1}`, lines = [] } = image;
  const source = [...lines].sort(([a], [b]) => b - a).find(([start]) => start <= address)?.[1];
  if (source) return `${source.file}:${source.line}`;
  const line = image.lineAt?.(address);
  return line === undefined ? name : `${name}:${line}`;
}

/**
 * Merges images into one. Throws an `InputError` if two images give different bytes for an address. If they differ in
 * the entry address, a symbol or a source line, the earlier image wins.
 */
export function mergeImages(images: readonly NamedImage[]): Image {
  checkMergeImages(images);
  if (images.length === 1) return images[0];
  const pieces = images.flatMap((image, index) => image.segments.map((segment) => ({ ...segment, index })));
  const lastFirst = images.toReversed();
  return {
    segments: joinSegments(pieces, ({ index }, address) => sourceIn(images[index], index, address)),
    entry: images.find(({ entry }) => entry !== undefined)?.entry,
    symbols: new Map(lastFirst.flatMap(({ symbols }) => [...(symbols ?? [])])),
    lines: new Map(lastFirst.flatMap(({ lines }) => [...(lines ?? [])])),
  };
}
