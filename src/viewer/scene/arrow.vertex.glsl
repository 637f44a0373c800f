// `position` and `normal` are those of an arrow of length 1 along y.
attribute vec3 origin;
attribute vec3 sheetNormal;
attribute vec3 inPhase;
attribute vec3 quadrature;
uniform vec2 phase;
uniform float fullLength;
// Walls are seen from the inside only, and so are their arrows.
uniform bool oneSided;
varying vec3 vInPhase;
varying vec3 vQuadrature;
varying vec3 vNormal;

void main() {
  vec3 field = inPhase * phase.x + quadrature * phase.y;
  float strength = length(field);
  vec3 along = field / max(strength, 1e-20);
  vec3 across = normalize(cross(along, abs(along.z) < 0.9 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0)) + 1e-20);
  mat3 turn = mat3(across, along, cross(across, along));
  float side = (normalMatrix * sheetNormal).z < 0.0 ? -1.0 : 1.0;
  // The square root keeps weak fields readable beside strong ones.
  float size = strength < 0.01 || (oneSided && side < 0.0) ? 0.0 : fullLength * sqrt(min(strength, 1.0));
  // An arrow rests on the near side of its sheet, whichever way it points.
  vec3 lift = side * sheetNormal * size * (0.06 + 0.44 * abs(dot(along, sheetNormal)));
  vInPhase = inPhase;
  vQuadrature = quadrature;
  vNormal = normalMatrix * turn * normal;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(origin + lift + size * turn * position, 1.0);
}
