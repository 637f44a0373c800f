// y = factor · A x, added to nothing, to y or to b.

const ONTO_Y = 1u;
const ONTO_B = 2u;

struct Parameters {
  tile: Tile,
  @align(16) onto: u32,
  @align(16) factor: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(1) @binding(4) var<storage, read_write> y: array<vec4f>;
@group(1) @binding(5) var<storage> b: array<vec4f>;

fn store(at: u32, sum: vec4f) {
  var value = parameters.factor * sum;
  if (parameters.onto == ONTO_Y) { value += y[at]; }
  if (parameters.onto == ONTO_B) { value += b[at]; }
  y[at] = value;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  let tile = parameters.tile;
  let place = placeOf(invocation, tile.quads);
  if (place.row >= tile.count) { return; }
  let sum = rowSum(place.row, place.quad, tile.quads);
  let at = (tile.firstRow + place.row) * tile.quads + place.quad;
  store(at, sum[0]);
  if (SPAN > 1u) { store(at + 1u, sum[1]); }
  if (SPAN > 2u) { store(at + 2u, sum[2]); }
  if (SPAN > 3u) { store(at + 3u, sum[3]); }
}
