// Shared by the two combining kernels: a row of out = [first second third] · C, or of that added to out.

struct Parameters {
  count: u32,
  quads: u32,
  accumulate: u32,
  // 0 for an input that is absent.
  @align(16) inputQuads: vec3u,
  // For each quad of each input, its four rows of C, padded to 16 columns.
  @align(16) coefficients: array<array<mat4x4f, 4>, 12>,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(1) @binding(0) var<storage> first: array<vec4f>;
@group(1) @binding(1) var<storage> second: array<vec4f>;
@group(1) @binding(2) var<storage> third: array<vec4f>;
@group(1) @binding(3) var<storage, read_write> out: array<vec4f>;

fn term(index: u32, quad: vec4f) -> mat4x4f {
  let c = coefficientsOf(index);
  return mat4x4f(c[0] * quad, c[1] * quad, c[2] * quad, c[3] * quad);
}

fn store(at: u32, sum: vec4f) {
  var value = sum;
  if (parameters.accumulate == 1u) { value += out[at]; }
  out[at] = value;
}

fn combineRow(row: u32) {
  let quads = parameters.inputQuads;
  let at = row * quads;
  var sum = mat4x4f();
  if (quads.x > 0u) { sum += term(0u, first[at.x]); }
  if (quads.x > 1u) { sum += term(1u, first[at.x + 1u]); }
  if (quads.x > 2u) { sum += term(2u, first[at.x + 2u]); }
  if (quads.x > 3u) { sum += term(3u, first[at.x + 3u]); }
  if (quads.y > 0u) { sum += term(4u, second[at.y]); }
  if (quads.y > 1u) { sum += term(5u, second[at.y + 1u]); }
  if (quads.y > 2u) { sum += term(6u, second[at.y + 2u]); }
  if (quads.y > 3u) { sum += term(7u, second[at.y + 3u]); }
  if (quads.z > 0u) { sum += term(8u, third[at.z]); }
  if (quads.z > 1u) { sum += term(9u, third[at.z + 1u]); }
  if (quads.z > 2u) { sum += term(10u, third[at.z + 2u]); }
  if (quads.z > 3u) { sum += term(11u, third[at.z + 3u]); }
  let to = row * parameters.quads;
  store(to, sum[0]);
  if (parameters.quads > 1u) { store(to + 1u, sum[1]); }
  if (parameters.quads > 2u) { store(to + 2u, sum[2]); }
  if (parameters.quads > 3u) { store(to + 3u, sum[3]); }
}
