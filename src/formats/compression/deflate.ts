import { Gunzip, Unzlib } from 'fflate';
import { InputError, TooLargeError } from '../../base/errors.js';
import { FILE_LIMITS } from '../limits.js';
import { counted } from '../text.js';
import { joinBytes } from '../writers/byte-sink.js';

/** The most bytes that a file of this size may unpack to. */
export function unpackedLimit(packedBytes: number): number {
  return Math.min(FILE_LIMITS.bytes, Math.max(FILE_LIMITS.alwaysUnpacked, FILE_LIMITS.packingRatio * packedBytes));
}

/** Deflate packs at most 1032 to 1, so a step of this size cannot run far past a limit. */
const STEP = 2 ** 15;

function feed(stream: Gunzip | Unzlib, packed: Uint8Array): void {
  for (let at = 0; at < packed.length; at += STEP)
    stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
}

const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc;
}

function adler32(bytes: Uint8Array): number {
  let [sum, sumOfSums] = [1, 0];
  for (let at = 0; at < bytes.length; at++) {
    sum = (sum + bytes[at]) % 65521;
    sumOfSums = (sumOfSums + sum) % 65521;
  }
  return (sumOfSums << 16) | sum;
}

function int32At(bytes: Uint8Array, at: number, littleEndian: boolean): number {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getInt32(at, littleEndian);
}

/** fflate checks no sums, and damaged data often unpack without an error, so they are checked here. */
export function gunzip(packed: Uint8Array, name: string): Uint8Array {
  const limit = unpackedLimit(packed.length);
  const chunks: Uint8Array[] = [];
  const memberEnds: number[] = [];
  let size = 0;
  const stream = new Gunzip((chunk) => {
    size += chunk.length;
    if (size > limit) {
      throw new TooLargeError(
        `${name} unpacks to more than ${counted(limit, 'byte')}, the limit for a file of its size. If it is a mesh, unpack it first.`,
      );
    }
    chunks.push(chunk);
  });
  stream.onmember = (offset) => memberEnds.push(offset);
  try {
    feed(stream, packed);
    const bytes = joinBytes(chunks);
    let start = 0;
    const isWhole = [...memberEnds, packed.length].every((end) => {
      const member = bytes.subarray(start, start + (int32At(packed, end - 4, true) >>> 0));
      start += member.length;
      return crc32(member) === int32At(packed, end - 8, true);
    });
    if (isWhole && start === bytes.length) return bytes;
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  throw new InputError(`${name} is a gzip file that is truncated or damaged. Copy or pack it again.`);
}

/** Fills `target` exactly, or tells that the data are damaged. */
export function unpackZlib(packed: Uint8Array, target: Uint8Array): boolean {
  let size = 0;
  try {
    const stream = new Unzlib((chunk) => {
      target.set(chunk, size);
      size += chunk.length;
    });
    feed(stream, packed);
    return size === target.length && adler32(target) === int32At(packed, packed.length - 4, false);
  } catch {
    return false;
  }
}
