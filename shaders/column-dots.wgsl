// left_jᵀ right_j for each column j, with a group for each chunk. Row i of the sheet sums every 16th row from i on.

@group(1) @binding(1) var<storage> left: array<vec4f>;
@group(1) @binding(2) var<storage> right: array<vec4f>;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  let chunk = groupOf(invocation);
  let quad = invocation.lane % 4u;
  let quads = parameters.leftQuads.x;
  if (chunk >= parameters.chunks || quad >= quads) { return; }
  let end = min(parameters.rows, (chunk + 1u) * parameters.chunkRows);
  var sum = vec4f();
  for (var row = chunk * parameters.chunkRows + invocation.lane / 4u; row < end; row += 16u) {
    sum += left[row * quads + quad] * right[row * quads + quad];
  }
  sheets[sheetStart(0u, chunk) + invocation.lane] = sum;
}
