import { doubleAt, setDouble } from '../../src/wasm/simd.as';

export { probeMultiplyAdd } from '../../src/wasm/simd.as';

export function addSquares(begin: i32, end: i32, _thread: i32, values: usize, factor: f64): void {
  for (let index = begin; index < end; index++)
    setDouble(values, index, doubleAt(values, index) + factor * index * index);
}

export function trap(_begin: i32, _end: i32, _thread: i32): void {
  unreachable();
}
