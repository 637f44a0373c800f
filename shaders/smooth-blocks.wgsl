// A Chebyshev step with a block-diagonal D. One thread takes all rows of a block.

// For each block and one more: its first row in the tile, and where its inverse starts.
@group(1) @binding(7) var<storage> blocks: array<vec2u>;

fn add(at: u32, isFirst: bool, change: vec4f) {
  if (isFirst) {
    next[at] = extrapolated(at) + change;
  } else {
    next[at] += change;
  }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  let tile = parameters.tile;
  let place = placeOf(invocation, tile.quads);
  if (place.row >= tile.count) { return; }
  let block = blocks[place.row];
  let size = blocks[place.row + 1u].x - block.x;
  for (var i = 0u; i < size; i++) {
    let residual = parameters.gain * residualOf(block.x + i, place.quad);
    for (var j = 0u; j < size; j++) {
      let change = inverses[block.y + i * size + j] * residual;
      let at = (tile.firstRow + block.x + j) * tile.quads + place.quad;
      add(at, i == 0u, change[0]);
      if (SPAN > 1u) { add(at + 1u, i == 0u, change[1]); }
      if (SPAN > 2u) { add(at + 2u, i == 0u, change[2]); }
      if (SPAN > 3u) { add(at + 3u, i == 0u, change[3]); }
    }
  }
}
