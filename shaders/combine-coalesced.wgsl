// A combination with neighbouring rows for neighbouring threads. A row is not split further: all threads then need the
// same coefficient at the same time, which is how a card's uniform memory is fast.

fn coefficientsOf(quad: u32) -> array<mat4x4f, 4> {
  return parameters.coefficients[quad];
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  let row = threadOf(invocation);
  if (row < parameters.count) { combineRow(row); }
}
