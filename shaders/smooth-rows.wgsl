// A Chebyshev step with a diagonal D.

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  let tile = parameters.tile;
  let place = placeOf(invocation, tile.quads);
  if (place.row >= tile.count) { return; }
  let change = parameters.gain * (inverses[place.row] * residualOf(place.row, place.quad));
  let at = (tile.firstRow + place.row) * tile.quads + place.quad;
  next[at] = extrapolated(at) + change[0];
  if (SPAN > 1u) { next[at + 1u] = extrapolated(at + 1u) + change[1]; }
  if (SPAN > 2u) { next[at + 2u] = extrapolated(at + 2u) + change[2]; }
  if (SPAN > 3u) { next[at + 3u] = extrapolated(at + 3u) + change[3]; }
}
