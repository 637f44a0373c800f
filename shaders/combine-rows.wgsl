// A combination with 16 rows to a thread, which copies the coefficients once.
// For software adapters, where every read of a uniform is dear and a thread's own memory is cheap.

var<private> coefficients: array<array<mat4x4f, 4>, 12>;

fn coefficientsOf(quad: u32) -> array<mat4x4f, 4> {
  return coefficients[quad];
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  coefficients = parameters.coefficients;
  let start = 16u * threadOf(invocation);
  for (var row = start; row < min(parameters.count, start + 16u); row++) { combineRow(row); }
}
