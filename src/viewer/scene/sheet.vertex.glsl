attribute vec3 inPhase;
attribute vec3 quadrature;
varying vec3 vInPhase;
varying vec3 vQuadrature;
varying vec3 vNormal;

void main() {
  vInPhase = inPhase;
  vQuadrature = quadrature;
  vNormal = normalMatrix * normal;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}
