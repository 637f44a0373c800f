// Shared by the two smoothing kernels, which take one step
//   next = x + momentum · (x − previous) + gain · D⁻¹ (b − A x),
// where `next` holds the previous iterate on entry.

struct Parameters {
  tile: Tile,
  // How many of x and the previous iterate are stored. The others are zero, and are not read.
  @align(16) history: u32,
  @align(16) momentum: f32,
  gain: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(1) @binding(4) var<storage, read_write> next: array<vec4f>;
@group(1) @binding(5) var<storage> b: array<vec4f>;
@group(1) @binding(6) var<storage> inverses: array<f32>;

fn extrapolated(at: u32) -> vec4f {
  var value = vec4f();
  if (parameters.history > 0u) { value = (1.0 + parameters.momentum) * x[at]; }
  if (parameters.history > 1u) { value -= parameters.momentum * next[at]; }
  return value;
}

fn residualOf(row: u32, quad: u32) -> mat4x4f {
  let tile = parameters.tile;
  let at = (tile.firstRow + row) * tile.quads + quad;
  var residual = mat4x4f();
  residual[0] = b[at];
  if (SPAN > 1u) { residual[1] = b[at + 1u]; }
  if (SPAN > 2u) { residual[2] = b[at + 2u]; }
  if (SPAN > 3u) { residual[3] = b[at + 3u]; }
  if (parameters.history > 0u) { residual -= rowSum(row, quad, tile.quads); }
  return residual;
}
