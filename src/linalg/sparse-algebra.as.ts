// Sparse matrices are built in two passes: one counts each row's entries into the next row's start, one fills them.
// A matrix arrives as three addresses: row starts, columns, values.
import { floatAt, intAt, setFloat, setInt } from '../wasm/simd.as';

export function accumulateCounts(starts: usize, rows: i32): f64 {
  let total: i64 = 0;
  for (let row = 1; row <= rows; row++) {
    total += intAt(starts, row);
    setInt(starts, row, total as i32);
  }
  return total as f64;
}

/** Each thread has `width` marks, zero at first, that tell the last row in which a column of A B was seen. */
export function countProduct(
  begin: i32,
  end: i32,
  thread: i32,
  aStarts: usize,
  aColumns: usize,
  bStarts: usize,
  bColumns: usize,
  width: i32,
  allMarks: usize,
  starts: usize,
): void {
  const marks = allMarks + 4 * thread * width;
  for (let row = begin; row < end; row++) {
    let count = 0;
    for (let a = intAt(aStarts, row), aStop = intAt(aStarts, row + 1); a < aStop; a++) {
      const middle = intAt(aColumns, a);
      for (let b = intAt(bStarts, middle), bStop = intAt(bStarts, middle + 1); b < bStop; b++) {
        const column = intAt(bColumns, b);
        count += i32(intAt(marks, column) !== row + 1);
        setInt(marks, column, row + 1);
      }
    }
    setInt(starts, row + 1, count);
  }
}

/** Each thread has 3 · `width` + 1 words, zero at first: a mark and a sum for each column, and the list of columns seen. */
export function fillProduct(
  begin: i32,
  end: i32,
  thread: i32,
  aStarts: usize,
  aColumns: usize,
  aValues: usize,
  bStarts: usize,
  bColumns: usize,
  bValues: usize,
  width: i32,
  scratch: usize,
  starts: usize,
  columns: usize,
  values: usize,
): void {
  const slots = scratch + 4 * thread * (3 * width + 1);
  const seen = slots + 8 * width;
  for (let row = begin; row < end; row++) {
    let count = 0;
    for (let a = intAt(aStarts, row), aStop = intAt(aStarts, row + 1); a < aStop; a++) {
      const middle = intAt(aColumns, a);
      const factor = floatAt(aValues, a);
      for (let b = intAt(bStarts, middle), bStop = intAt(bStarts, middle + 1); b < bStop; b++) {
        const column = intAt(bColumns, b);
        const slot = slots + 8 * column;
        setInt(seen, count, column);
        count += i32(load<i32>(slot) !== row + 1);
        store<i32>(slot, row + 1);
        store<f32>(slot, load<f32>(slot, 4) + factor * floatAt(bValues, b), 4);
      }
    }
    for (let index = 0, at = intAt(starts, row); index < count; index++, at++) {
      const column = intAt(seen, index);
      setInt(columns, at, column);
      setFloat(values, at, load<f32>(slots + 8 * column, 4));
      store<f32>(slots + 8 * column, 0, 4);
    }
  }
}

/** `starts` is zero at first. */
export function transpose(
  rows: i32,
  width: i32,
  aStarts: usize,
  aColumns: usize,
  aValues: usize,
  starts: usize,
  columns: usize,
  values: usize,
): void {
  for (let at = 0, stop = intAt(aStarts, rows); at < stop; at++) {
    const next = intAt(aColumns, at) + 1;
    setInt(starts, next, intAt(starts, next) + 1);
  }
  // Each row's start waits one place on, and has moved to its end once the row is filled.
  for (let next = 1, total = 0; next <= width; next++) {
    const count = intAt(starts, next);
    setInt(starts, next, total);
    total += count;
  }
  for (let row = 0; row < rows; row++) {
    for (let at = intAt(aStarts, row), stop = intAt(aStarts, row + 1); at < stop; at++) {
      const next = intAt(aColumns, at) + 1;
      const slot = intAt(starts, next);
      setInt(starts, next, slot + 1);
      setInt(columns, slot, row);
      setFloat(values, slot, floatAt(aValues, at));
    }
  }
}

/** Keeps the entries that are not zero, in their order. It only counts while `columns` is null. */
export function dropZeros(
  begin: i32,
  end: i32,
  _thread: i32,
  aStarts: usize,
  aColumns: usize,
  aValues: usize,
  starts: usize,
  columns: usize,
  values: usize,
): void {
  for (let row = begin; row < end; row++) {
    let slot = columns ? intAt(starts, row) : 0;
    for (let at = intAt(aStarts, row), stop = intAt(aStarts, row + 1); at < stop; at++) {
      const value = floatAt(aValues, at);
      if (value === 0) continue;
      if (columns) {
        setInt(columns, slot, intAt(aColumns, at));
        setFloat(values, slot, value);
      }
      slot++;
    }
    if (!columns) setInt(starts, row + 1, slot);
  }
}

export function longestRow(starts: usize, rows: i32): i32 {
  let longest = 0;
  for (let row = 0; row < rows; row++) longest = max(longest, intAt(starts, row + 1) - intAt(starts, row));
  return longest;
}
