// Gauss–Seidel. The matrix is split as A = D − E − L: E holds the columns relaxed earlier than a row, L those relaxed later.
import { floatAt, intAt, madd32, setFloat, setInt } from '../../wasm/simd.as';
import { Row4, Row8, Row12, Row16 } from './row.as';

/** Flags, in a square table of bytes, the chunks of 2^shift rows that each chunk's rows refer to. */
export function linkChunks(
  begin: i32,
  end: i32,
  _thread: i32,
  starts: usize,
  columns: usize,
  shift: i32,
  chunks: i32,
  links: usize,
): void {
  const row = links + (begin >> shift) * chunks;
  for (let at = intAt(starts, begin), stop = intAt(starts, end); at < stop; at++)
    store<u8>(row + (intAt(columns, at) >> shift), 1);
}

/** `triangles` lists the addresses of E's row starts, columns and values, then L's, then D⁻¹. */
function part(triangles: usize, index: i32): usize {
  return intAt(triangles, index) as usize;
}

/** Without `fills`, counts each row's entries of E and L into the next row's start. With it, copies them. */
export function splitTriangles(
  begin: i32,
  end: i32,
  _thread: i32,
  starts: usize,
  columns: usize,
  values: usize,
  shift: i32,
  colours: usize,
  triangles: usize,
  fills: bool,
): void {
  for (let row = begin; row < end; row++) {
    const colour = intAt(colours, row >> shift);
    let earlier = fills ? intAt(part(triangles, 0), row) : 0;
    let later = fills ? intAt(part(triangles, 3), row) : 0;
    for (let at = intAt(starts, row), stop = intAt(starts, row + 1); at < stop; at++) {
      const column = intAt(columns, at);
      const value = floatAt(values, at);
      if (column === row) {
        setFloat(part(triangles, 6), row, value > 0 ? 1 / value : 0);
        continue;
      }
      // Free of branches, which would be mispredicted half of the time.
      const other = intAt(colours, column >> shift);
      const isEarlier = i32(other < colour) | (i32(other === colour) & i32(column < row));
      if (fills) {
        const slot = select<i32>(earlier, later, isEarlier);
        setInt(part(triangles, 4 - 3 * isEarlier), slot, column);
        setFloat(part(triangles, 5 - 3 * isEarlier), slot, -value);
      }
      earlier += isEarlier;
      later += 1 - isEarlier;
    }
    if (fills) continue;
    setInt(part(triangles, 0), row + 1, earlier);
    setInt(part(triangles, 3), row + 1, later);
  }
}

function relaxRows<Row>(begin: i32, end: i32, triangles: usize, b: usize, x: usize, backward: bool): void {
  const bytes = offsetof<Row>();
  const earlierStarts = part(triangles, 0);
  const earlierColumns = part(triangles, 1);
  const earlierValues = part(triangles, 2);
  const laterStarts = part(triangles, 3);
  const laterColumns = part(triangles, 4);
  const laterValues = part(triangles, 5);
  const inverseDiagonal = part(triangles, 6);
  for (let step = begin; step < end; step++) {
    const row = backward ? begin + end - 1 - step : step;
    const offset = (row as usize) * bytes;
    let s0 = v128.load(b + offset);
    let s1 = bytes > 16 ? v128.load(b + offset, 16) : s0;
    let s2 = bytes > 32 ? v128.load(b + offset, 32) : s0;
    let s3 = bytes > 48 ? v128.load(b + offset, 48) : s0;
    for (
      let at = (intAt(earlierStarts, row) as usize) << 2, stop = (intAt(earlierStarts, row + 1) as usize) << 2;
      at < stop;
      at += 4
    ) {
      const source = x + (load<i32>(earlierColumns + at) as usize) * bytes;
      const entry = v128.load32_splat(earlierValues + at);
      s0 = madd32(entry, v128.load(source, 0), s0);
      if (bytes > 16) s1 = madd32(entry, v128.load(source, 16), s1);
      if (bytes > 32) s2 = madd32(entry, v128.load(source, 32), s2);
      if (bytes > 48) s3 = madd32(entry, v128.load(source, 48), s3);
    }
    if (backward) {
      for (
        let at = (intAt(laterStarts, row) as usize) << 2, stop = (intAt(laterStarts, row + 1) as usize) << 2;
        at < stop;
        at += 4
      ) {
        const source = x + (load<i32>(laterColumns + at) as usize) * bytes;
        const entry = v128.load32_splat(laterValues + at);
        s0 = madd32(entry, v128.load(source, 0), s0);
        if (bytes > 16) s1 = madd32(entry, v128.load(source, 16), s1);
        if (bytes > 32) s2 = madd32(entry, v128.load(source, 32), s2);
        if (bytes > 48) s3 = madd32(entry, v128.load(source, 48), s3);
      }
    }
    const scale = f32x4.splat(floatAt(inverseDiagonal, row));
    v128.store(x + offset, f32x4.mul(scale, s0), 0);
    if (bytes > 16) v128.store(x + offset, f32x4.mul(scale, s1), 16);
    if (bytes > 32) v128.store(x + offset, f32x4.mul(scale, s2), 32);
    if (bytes > 48) v128.store(x + offset, f32x4.mul(scale, s3), 48);
  }
}

/** Relaxes the listed chunks: forward from x = 0, or backward from the present x. */
export function relax(
  first: i32,
  last: i32,
  _thread: i32,
  width: i32,
  chunks: usize,
  shift: i32,
  rows: i32,
  triangles: usize,
  b: usize,
  x: usize,
  backward: bool,
): void {
  for (let index = first; index < last; index++) {
    const begin = intAt(chunks, index) << shift;
    const end = min(rows, begin + (1 << shift));
    if (width === 16) relaxRows<Row16>(begin, end, triangles, b, x, backward);
    else if (width === 12) relaxRows<Row12>(begin, end, triangles, b, x, backward);
    else if (width === 8) relaxRows<Row8>(begin, end, triangles, b, x, backward);
    else relaxRows<Row4>(begin, end, triangles, b, x, backward);
  }
}
