// The products of up to four left panels with up to three right ones, with a group for each chunk. The group copies 16
// rows of every panel to its shared memory in coalesced reads, and each thread keeps 4 × 12 sums in registers.

@group(1) @binding(1) var<storage> left0: array<vec4f>;
@group(1) @binding(2) var<storage> left1: array<vec4f>;
@group(1) @binding(3) var<storage> left2: array<vec4f>;
@group(1) @binding(4) var<storage> left3: array<vec4f>;
@group(1) @binding(5) var<storage> right0: array<vec4f>;
@group(1) @binding(6) var<storage> right1: array<vec4f>;
@group(1) @binding(7) var<storage> right2: array<vec4f>;

var<workgroup> lefts: array<array<vec4f, 64>, 4>;
var<workgroup> rights: array<array<vec4f, 64>, 3>;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
  let chunk = groupOf(invocation);
  let lane = invocation.lane;
  let quad = lane % 4u;
  let leftPanel = lane / 16u;
  let leftQuad = lane / 4u % 4u;
  let leftQuads = parameters.leftQuads;
  let rightQuads = parameters.rightQuads;
  let isActive = chunk < parameters.chunks && leftQuad < leftQuads[leftPanel];
  var squares: array<mat4x4f, 3>;
  for (var offset = 0u; offset < parameters.chunkRows; offset += 16u) {
    let firstRow = chunk * parameters.chunkRows + offset;
    let row = firstRow + lane / 4u;
    if (row < parameters.rows) {
      if (quad < leftQuads.x) { lefts[0][lane] = left0[row * leftQuads.x + quad]; }
      if (quad < leftQuads.y) { lefts[1][lane] = left1[row * leftQuads.y + quad]; }
      if (quad < leftQuads.z) { lefts[2][lane] = left2[row * leftQuads.z + quad]; }
      if (quad < leftQuads.w) { lefts[3][lane] = left3[row * leftQuads.w + quad]; }
      if (quad < rightQuads.x) { rights[0][lane] = right0[row * rightQuads.x + quad]; }
      if (quad < rightQuads.y) { rights[1][lane] = right1[row * rightQuads.y + quad]; }
      if (quad < rightQuads.z) { rights[2][lane] = right2[row * rightQuads.z + quad]; }
    }
    workgroupBarrier();
    if (isActive && firstRow < parameters.rows) {
      let end = 4u * min(16u, parameters.rows - firstRow);
      for (var at = 0u; at < end; at += 4u) {
        let left = lefts[leftPanel][at + leftQuad];
        squares[0] += outer(left, rights[0][at + quad]);
        if (rightQuads.y > 0u) { squares[1] += outer(left, rights[1][at + quad]); }
        if (rightQuads.z > 0u) { squares[2] += outer(left, rights[2][at + quad]); }
      }
    }
    workgroupBarrier();
  }
  if (!isActive) { return; }
  let rightPanels = dot(min(rightQuads, vec4u(1u)), vec4u(1u));
  let product = leftPanel * rightPanels;
  storeSquare(sheetStart(product, chunk), leftQuad, quad, squares[0]);
  if (rightPanels > 1u) { storeSquare(sheetStart(product + 1u, chunk), leftQuad, quad, squares[1]); }
  if (rightPanels > 2u) { storeSquare(sheetStart(product + 2u, chunk), leftQuad, quad, squares[2]); }
}
