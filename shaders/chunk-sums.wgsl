// Shared by the inner-product kernels. Each chunk of rows gives a sheet of 16 × 16 sums in f32, stored row by row as
// 64 quads. The sheets of one product follow each other, and add-chunks.wgsl adds them up.

struct Parameters {
  rows: u32,
  chunkRows: u32,
  chunks: u32,
  firstSheet: u32,
  // 0 for a panel that is absent.
  leftQuads: vec4u,
  rightQuads: vec4u,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(1) @binding(0) var<storage, read_write> sheets: array<vec4f>;

fn sheetStart(product: u32, chunk: u32) -> u32 {
  return 64u * (parameters.firstSheet + product * parameters.chunks + chunk);
}

fn outer(left: vec4f, right: vec4f) -> mat4x4f {
  return mat4x4f(left.x * right, left.y * right, left.z * right, left.w * right);
}

fn storeSquare(start: u32, leftQuad: u32, rightQuad: u32, square: mat4x4f) {
  let at = start + 16u * leftQuad + rightQuad;
  sheets[at] = square[0];
  sheets[at + 4u] = square[1];
  sheets[at + 8u] = square[2];
  sheets[at + 12u] = square[3];
}
