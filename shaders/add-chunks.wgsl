// Adds up the sheets of each product, with a group for each product, so that only one sheet is read back.
//
// WebGPU has no f64, and its compilers may optimise a compensated sum away. So the sum is taken in integers, as
// (high + low / 2²⁰) · 2^(exponent − 146), which keeps 40 bits below the largest term. 1,024 terms cannot overflow.

struct Parameters {
  count: u32,
  firstTotal: u32,
  // For each product: its first sheet, and how many it has.
  @align(16) products: array<vec4u, 128>,
}

struct Total {
  high: vec4i,
  low: vec4i,
  // The largest term's, biased as in f32: 255 if some term was not finite.
  exponent: vec4i,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(1) @binding(0) var<storage> sheets: array<vec4u>;
@group(1) @binding(1) var<storage, read_write> totals: array<Total>;

fn exponentOf(bits: vec4u) -> vec4u {
  return (bits >> vec4u(23u)) & vec4u(255u);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  let product = groupOf(invocation);
  if (product >= parameters.count) { return; }
  let range = parameters.products[product];
  let start = 64u * range.x + invocation.lane;
  let end = start + 64u * range.y;
  var largest = vec4u();
  for (var at = start; at < end; at += 64u) { largest = max(largest, exponentOf(sheets[at])); }
  var high = vec4i();
  var low = vec4i();
  for (var at = start; at < end; at += 64u) {
    let bits = sheets[at];
    let exponent = exponentOf(bits);
    // The term with its exponent moved so that the largest lies just below 2²⁰.
    let moved = bitcast<vec4f>((bits & vec4u(0x807fffffu)) | ((exponent + 146u - largest) << vec4u(23u)));
    let term = select(vec4f(), moved, (exponent > vec4u()) & (exponent + 64u > largest));
    let whole = round(term);
    high += vec4i(whole);
    low += vec4i(round((term - whole) * 1048576.0));
  }
  totals[64u * (parameters.firstTotal + product) + invocation.lane] = Total(high, low, vec4i(largest));
}
