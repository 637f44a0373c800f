import { simplexRule } from '../fem/quadrature.js';
import { SIDE_CORNERS, triangleBasis } from '../fem/triangle-element.js';
import { TriangleMap } from '../fem/triangle-map.js';
import { formatPoint } from '../geometry/vector.js';
import { EdgeTable } from '../mesh/edge-table.js';
import { MAGNETIC_WALL, METAL_WALL } from '../mesh/slit-topology.js';
import { fieldsAt, VACUUM_IMPEDANCE } from './fields.js';
import type { MetalLoss, ModeField } from './problem.js';
import type { Section } from './section.js';

interface LossySide extends MetalLoss {
  cell: number;
  side: number;
}

function lossySides({ problem: { losses = [] }, topology }: Section): LossySide[] {
  const { cellEdges, edgeWalls, edgeVertices, vertexNodes } = topology;
  const chosen = new EdgeTable();
  const overall = losses.findLastIndex(({ facets }) => !facets);
  for (let entry = losses.length - 1; entry > overall; entry--) {
    const { facets = [] } = losses[entry];
    for (let at = 0; at < facets.length; at += 2) {
      if (chosen.get(facets[at], facets[at + 1]) < 0) chosen.add(facets[at], facets[at + 1], entry);
    }
  }
  const sides: LossySide[] = [];
  cellEdges.forEach((edge, at) => {
    if (edgeWalls[edge] !== METAL_WALL) return;
    const own = chosen.get(vertexNodes[edgeVertices[2 * edge]], vertexNodes[edgeVertices[2 * edge + 1]]);
    const { conductivity, surfaceResistance } = losses[Math.max(own, overall)] ?? {};
    if (conductivity || surfaceResistance)
      sides.push({ cell: Math.floor(at / 3), side: at % 3, conductivity, surfaceResistance });
  });
  return sides;
}

/** The node of a lossy edge with no thickness, where the current grows as r^−½ and its square has no integral. */
function knifeEdge({ topology, space }: Section, sides: LossySide[]): number | undefined {
  const { cellVertices, vertexNodes, edgeVertices, edgeWalls } = topology;
  const { nodes } = space.mesh;
  const openings = new Float64Array(vertexNodes.length);
  cellVertices.forEach((vertex, corner) => {
    const [u, v] = SIDE_CORNERS[corner % 3].map((other) => {
      const node = vertexNodes[cellVertices[corner - (corner % 3) + other]];
      return [0, 1].map((axis) => nodes[3 * node + axis] - nodes[3 * vertexNodes[vertex] + axis]);
    });
    openings[vertex] += Math.atan2(Math.abs(u[0] * v[1] - u[1] * v[0]), u[0] * v[0] + u[1] * v[1]);
  });
  const mirrored = new Set(edgeVertices.filter((_, at) => edgeWalls[at >> 1] === MAGNETIC_WALL));
  const vertex = sides
    .flatMap(({ cell, side }) => SIDE_CORNERS[side].map((corner) => cellVertices[3 * cell + corner]))
    .find((candidate) => openings[candidate] * (mirrored.has(candidate) ? 2 : 1) > 1.98 * Math.PI);
  return vertex === undefined ? undefined : vertexNodes[vertex];
}

/**
 * Gives a function for the watts that a mode loses in a metre of wall, ½ ∮ Rs |H tangential|² dl. Gives nothing if no
 * wall is lossy, or if that integral diverges.
 */
export function wallLoss(
  section: Section,
  warn?: (message: string) => void,
): ((mode: ModeField) => number) | undefined {
  const sides = lossySides(section);
  if (sides.length === 0) return undefined;
  const { mesh, order, length } = section.space;
  const edge = knifeEdge(section, sides);
  if (edge !== undefined) {
    warn?.(
      `Metal with no thickness has an edge at ${formatPoint([mesh.nodes[3 * edge], mesh.nodes[3 * edge + 1]])}, where its loss is unbounded, so no conductor attenuation is given. Draw the strip as a metal rectangle.`,
    );
    return undefined;
  }
  const { points, weights } = simplexRule(1, 2 * order + 1);
  const bases = SIDE_CORNERS.map(([i, j]) =>
    Array.from(weights, (_, point) => {
      return triangleBasis(
        [0, 1, 2].map((k) => Number(k === i) * points[2 * point] + Number(k === j) * points[2 * point + 1]),
      );
    }),
  );
  const map = new TriangleMap(mesh, length);
  return (mode) => {
    let watts = 0;
    for (const { cell, side, conductivity = Infinity, surfaceResistance } of sides) {
      const resistance = surfaceResistance ?? Math.sqrt((mode.k0 * VACUUM_IMPEDANCE) / (2 * conductivity));
      const [along1, along2] = [side === 0 ? -1 : side - 1, side === 2 ? 0 : 1];
      map.moveTo(cell);
      bases[side].forEach((basis, point) => {
        const { h } = fieldsAt(section, map, cell, basis, mode);
        const [tx, ty] = [0, 1].map((axis) => along1 * map.jacobian[axis] + along2 * map.jacobian[2 + axis]);
        const speed = Math.hypot(tx, ty);
        const squared =
          ((h[0] * tx + h[1] * ty) ** 2 + (h[3] * tx + h[4] * ty) ** 2) / speed ** 2 + h[2] ** 2 + h[5] ** 2;
        watts += (resistance / 2) * squared * weights[point] * speed * section.scale;
      });
    }
    return watts;
  };
}
