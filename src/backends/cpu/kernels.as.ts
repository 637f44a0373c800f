// The one module behind assembly, multigrid set-up and the CPU backend, so that all three share a heap and threads.
export * from '../../fem/assemble.as';
export * from '../../fem/vector-laplacian.as';
export * from '../../linalg/aggregation.as';
export * from '../../linalg/sparse-algebra.as';
export { probeMultiplyAdd } from '../../wasm/simd.as';
export * from './dense.as';
export * from './exact-residual.as';
export * from './gauss-seidel.as';
export * from './multiply.as';
export * from './sweep-order.as';
