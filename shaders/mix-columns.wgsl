// Column j of out = a[j] · x_j + b[j] · y_j. WebGPU cannot bind one buffer both to read and to write, so an input that
// is also the output is read through `out`.

struct Parameters {
  count: u32,
  quads: u32,
  xIsOut: u32,
  yIsOut: u32,
  a: array<vec4f, 4>,
  b: array<vec4f, 4>,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(1) @binding(0) var<storage> x: array<vec4f>;
@group(1) @binding(1) var<storage> y: array<vec4f>;
@group(1) @binding(2) var<storage, read_write> out: array<vec4f>;

fn mixQuad(row: u32, quad: u32) {
  let at = row * parameters.quads + quad;
  var first: vec4f;
  var second: vec4f;
  if (parameters.xIsOut == 1u) { first = out[at]; } else { first = x[at]; }
  if (parameters.yIsOut == 1u) { second = out[at]; } else { second = y[at]; }
  out[at] = parameters.a[quad] * first + parameters.b[quad] * second;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  let place = placeOf(invocation, parameters.quads);
  if (place.row >= parameters.count) { return; }
  mixQuad(place.row, place.quad);
  if (SPAN > 1u) { mixQuad(place.row, 1u); }
  if (SPAN > 2u) { mixQuad(place.row, 2u); }
  if (SPAN > 3u) { mixQuad(place.row, 3u); }
}
