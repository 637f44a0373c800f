// How much light shapes the surface. The cut plane has none, so its colours are those of the legend.
uniform float shading;
// 0 for the field's colour, 1 for black or white against a sheet of that colour, 2 for `ink`.
uniform int coat;
uniform vec3 ink;
uniform float gain;
varying vec3 vInPhase;
varying vec3 vQuadrature;
varying vec3 vNormal;

void main() {
  vec3 colour = fieldColour(gain * vInPhase, gain * vQuadrature);
  if (coat == 1) colour = dot(colour, vec3(0.25, 0.65, 0.1)) > 0.56 ? vec3(0.1, 0.12, 0.17) : vec3(1.0);
  if (coat == 2) colour = ink;
  if (shading > 0.0) {
    vec3 normal = normalize(vNormal);
    float light = max(0.0, dot(normal.z < 0.0 ? -normal : normal, normalize(vec3(-0.3, 0.45, 1.0))));
    colour = colour * mix(1.0, light, shading) + 0.25 * shading * pow(light, 40.0);
  }
  gl_FragColor = vec4(colour, 1.0);
}
