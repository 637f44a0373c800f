import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';

/** Metal seen edge on: a bright line in a dark casing, which shows on every colour map and in both themes. */
export class MetalLines {
  private readonly materials = [
    new LineMaterial({ color: '#1b212b', linewidth: 4.5, transparent: true, depthWrite: false }),
    new LineMaterial({ color: '#dfe5ee', linewidth: 2.2, transparent: true, depthWrite: false }),
  ];

  /** A wide line sinks halfway into the sheet that it lies on, so it heeds depth only where a solid may hide it. */
  set hideable(hideable: boolean) {
    for (const material of this.materials) material.depthTest = hideable;
  }

  /** Takes pairs of points. The caller frees the geometry. */
  along(points: Float32Array): LineSegments2[] {
    if (points.length === 0) return [];
    const geometry = new LineSegmentsGeometry().setPositions(points);
    return this.materials.map((material, index) =>
      Object.assign(new LineSegments2(geometry, material), { renderOrder: 1 + index }),
    );
  }
}
