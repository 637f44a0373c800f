uniform vec3 tint;
// Opacity on the side that the normal points to, and on the other.
uniform vec2 opacities;
varying vec3 vNormal;

void main() {
  vec3 normal = normalize(vNormal);
  float opacity = normal.z > 0.0 ? opacities.x : opacities.y;
  if (normal.z < 0.0) normal = -normal;
  float light = max(0.0, dot(normal, normalize(vec3(-0.3, 0.45, 1.0))));
  // Grazing surfaces thicken, which draws the silhouette of a round shape.
  float rim = pow(1.0 - normal.z, 5.0);
  gl_FragColor = vec4(tint * (0.62 + 0.38 * light) + 0.12 * pow(light, 30.0), opacity + 0.3 * rim);
}
