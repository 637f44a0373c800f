// leftᵀ right with a thread for each chunk, which reads every number once and needs no barrier.
// For software adapters, where reading is dear and 256 running sums are cheap.

@group(1) @binding(1) var<storage> left: array<vec4f>;
@group(1) @binding(2) var<storage> right: array<vec4f>;

// The sums of one left quad with the whole right row.
alias Strip = array<mat4x4f, 4>;

fn addTo(strip: ptr<function, Strip>, quad: vec4f, row: mat4x4f) {
  (*strip)[0] += outer(quad, row[0]);
  (*strip)[1] += outer(quad, row[1]);
  (*strip)[2] += outer(quad, row[2]);
  (*strip)[3] += outer(quad, row[3]);
}

fn storeStrip(start: u32, leftQuad: u32, strip: Strip) {
  storeSquare(start, leftQuad, 0u, strip[0]);
  storeSquare(start, leftQuad, 1u, strip[1]);
  storeSquare(start, leftQuad, 2u, strip[2]);
  storeSquare(start, leftQuad, 3u, strip[3]);
}

// Small groups, so that few chunks still reach every core.
@compute @workgroup_size(8)
fn main(invocation: Invocation) {
  let chunk = 8u * groupOf(invocation) + invocation.lane;
  if (chunk >= parameters.chunks) { return; }
  let leftQuads = parameters.leftQuads.x;
  let rightQuads = parameters.rightQuads.x;
  let end = min(parameters.rows, (chunk + 1u) * parameters.chunkRows);
  var strip0: Strip;
  var strip1: Strip;
  var strip2: Strip;
  var strip3: Strip;
  for (var row = chunk * parameters.chunkRows; row < end; row++) {
    var rightRow = mat4x4f();
    rightRow[0] = right[row * rightQuads];
    if (rightQuads > 1u) { rightRow[1] = right[row * rightQuads + 1u]; }
    if (rightQuads > 2u) { rightRow[2] = right[row * rightQuads + 2u]; }
    if (rightQuads > 3u) { rightRow[3] = right[row * rightQuads + 3u]; }
    addTo(&strip0, left[row * leftQuads], rightRow);
    if (leftQuads > 1u) { addTo(&strip1, left[row * leftQuads + 1u], rightRow); }
    if (leftQuads > 2u) { addTo(&strip2, left[row * leftQuads + 2u], rightRow); }
    if (leftQuads > 3u) { addTo(&strip3, left[row * leftQuads + 3u], rightRow); }
  }
  let start = sheetStart(0u, chunk);
  storeStrip(start, 0u, strip0);
  storeStrip(start, 1u, strip1);
  storeStrip(start, 2u, strip2);
  storeStrip(start, 3u, strip3);
}
