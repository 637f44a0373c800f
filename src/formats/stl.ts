import { InputError } from '../base/errors.js';
import type { Observer } from '../base/progress.js';
import type { Shape } from '../geometry/model.js';
import { shellsOf } from '../geometry/shells.js';
import { formatPoint } from '../geometry/vector.js';
import { decodeText, quoted } from './text.js';

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

/** The solid of a text or binary STL file. Refuses one that is not closed. */
export function readStl(bytes: Uint8Array, name: string, { onWarning }: Observer = {}): Shape {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const count = bytes.length >= HEADER_BYTES ? view.getUint32(80, true) : Infinity;
  // A binary file may begin with "solid" too. Text in the place of the count claims hundreds of millions.
  const isBinary = count > 0 && HEADER_BYTES + FACET_BYTES * count <= bytes.length;
  const points = isBinary
    ? new Float64Array(9 * count).map((_, i) =>
        view.getFloat32(HEADER_BYTES + FACET_BYTES * Math.floor(i / 9) + 12 + 4 * (i % 9), true),
      )
    : textCoordinates(decodeText(bytes), name);
  const triangles = new Int32Array(points.length / 3).map((_, i) => i);
  const place = shellsOf(points, triangles, name).shells.find(({ ignoredAt }) => ignoredAt)?.ignoredAt;
  if (place) {
    onWarning?.(
      `In ${name}, the shell at ${formatPoint(place)} lies within another and touches its wall, so it adds nothing to the solid. ` +
        'If it is metal or another material, give it a file of its own.',
    );
  }
  return { kind: 'facets', points, triangles };
}

function textCoordinates(text: string, name: string): Float64Array {
  const coordinates: number[] = [];
  for (const match of text.matchAll(/^[ \t]*vertex\s+(\S+)\s+(\S+)\s+(\S+)/gim)) {
    for (const word of match.slice(1)) {
      const value = Number(word.replace(',', '.').replace(/d/i, 'e'));
      if (!Number.isFinite(value)) {
        const line = text.slice(0, match.index).split('\n').length;
        throw new InputError(
          `${name}:${line}: a vertex has ${quoted(word)} where a number should be. Export the file again.`,
        );
      }
      coordinates.push(value);
    }
  }
  if (coordinates.length === 0 || coordinates.length % 9 !== 0) {
    throw new InputError(
      `${name} is not a whole STL file: it is empty, truncated or of another kind. Copy or export it again.`,
    );
  }
  return Float64Array.from(coordinates);
}
