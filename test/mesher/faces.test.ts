import { expect, test } from 'vitest';
import { arrange } from '../../src/geometry/arrangement.js';
import { traceProfile } from '../../src/geometry/outline.js';
import { areaVector, length, pointAt } from '../../src/geometry/vector.js';
import { meshInLayers } from '../../src/mesher/layers/mesh-layers.js';
import { meshModel } from '../../src/mesher/mesh-model.js';
import { auditMesh, regionVolumes } from './audit.js';
import { ball, box, rod } from './drawings.js';

const { PI, cos, sin } = Math;
const metal = { metal: true };

function areaOf({ nodes }, { facets }) {
  let area = 0;
  for (let at = 0; at < facets.length; at += 3)
    area += length(areaVector(...[0, 1, 2].map((corner) => pointAt(nodes, facets[at + corner])))) / 2;
  return area;
}
const kindsOf = (mesh) => mesh.faces.map(({ kind }) => kind);
const swept = (kind, name, points, height = 1) => ({
  name,
  shape: { kind, base: [0, 0, 0], axis: [0, 0, height], profile: points.map((point) => ({ point })) },
});
const arc = (sides, turn, count = sides + 1) =>
  Array.from({ length: count }, (_, i) => [sin((turn * i) / sides), -cos((turn * i) / sides)]);
const polygon = (sides) => arc(sides, 2 * PI, sides);
const polygonArea = (sides) => (sides / 2) * sin((2 * PI) / sides);

test('faces are the parts between edges, in an order that no size changes', async () => {
  const solids = [
    box('air', [0, 0, 0], [2, 1, 1]),
    box('air', [2, 0, 0], [3, 1, 1]),
    box('ridge', [0.5, -1, -1], [1, 2, 0.4], metal),
    rod('post', [2, 0.5, 0], [0, 0, 0.5], 0.2, metal),
    ball('bead', [2.6, 0.5, 0.6], 0.2),
  ];
  const [coarse, fine] = await Promise.all([0.5, 0.23].map((size) => meshModel({ solids }, { degree: 1, size })));
  // The box's six with its floor in two, the ridge's three, and the post's top.
  expect(kindsOf(coarse).toSorted()).toEqual(['cylinder', ...Array(11).fill('plane'), 'sphere']);
  expect(kindsOf(fine)).toEqual(kindsOf(coarse));
  for (const [number, face] of fine.faces.entries())
    expect(areaOf(coarse, coarse.faces[number]) / areaOf(fine, face)).toBeCloseTo(1, 1);
});

test('a mesh in layers lists its faces as any other does', async () => {
  const solids = [
    box('air', [0, 0, 0], [1, 0.7, 20]),
    box('slab', [0, 0, 0], [0.3, 0.7, 20]),
    box('ridge', [0.5, 0, 0], [0.7, 0.3, 20], metal),
  ];
  const layered = await meshInLayers({ solids }, { degree: 1, modes: 1, maxCells: 1e6 });
  const general = await meshModel({ solids }, { degree: 1, size: 1 });
  const areas = (mesh, list) => list.map((each) => areaOf(mesh, each).toFixed(6));
  expect(areas(layered, layered.faces)).toEqual(areas(general, general.faces));
  expect(areas(layered, layered.surfaces)).toEqual(areas(general, general.surfaces));
});

test.each([
  ['an extruded polygon of 400 sides', swept('extrude', 'a', polygon(400)), 3, polygonArea(400), 3e-4],
  ['an extruded polygon of 16 sides', swept('extrude', 'a', polygon(16)), 18, polygonArea(16), 1e-12],
  ['a revolved half circle of 200 lines', swept('revolve', 'a', arc(200, PI)), 1, (4 * PI) / 3, 6e-4],
  ['a dome of 100 lines on a can', swept('revolve', 'a', [...arc(100, PI / 2), [1, 1], [0, 1]]), 3, (5 * PI) / 3, 6e-4],
])('%s has an edge at its clear folds alone', async (_, solid, faces, volume, error) => {
  const mesh = await meshModel({ solids: [solid] }, { degree: 2 });
  auditMesh(mesh);
  expect(mesh.faces).toHaveLength(faces);
  expect(Math.abs(regionVolumes(mesh).a / volume - 1)).toBeLessThan(error);
});

test.each([
  ['all', polygon(80), polygonArea(80)],
  ['half', arc(40, PI), polygonArea(80) / 2],
  ['three lines', [[0, 0], ...arc(80, 2 * PI, 4)], (3 * polygonArea(80)) / 80],
])('a solid may share %s of a profile of many points', async (_, points, area) => {
  const solids = [swept('extrude', 'air', polygon(80), 0.4), swept('extrude', 'slab', points, 0.2)];
  const mesh = await meshModel({ solids }, { degree: 2, size: 0.4 });
  auditMesh(mesh);
  expect(regionVolumes(mesh).slab / (0.2 * area)).toBeCloseTo(1, 2.7);
});

test('a wall that is carved out of metal belongs to that metal', async () => {
  const solids = [
    box('air', [0, 0, 0], [1, 1, 1]),
    box('fillet', [0, 0, 0], [0.4, 0.4, 1], metal),
    rod('air', [0.4, 0.4, 0], [0, 0, 1], 0.4),
  ];
  const mesh = await meshModel({ solids }, { degree: 1, size: 0.4 });
  // A quarter of the rod's wall, and of its two ends.
  expect(
    areaOf(
      mesh,
      mesh.surfaces.find(({ name }) => name === 'fillet'),
    ),
  ).toBeCloseTo(0.2 * PI + 0.08 * PI, 2);

  const square = (name, kind, half) => {
    const corners = [
      [-half, -half],
      [half, -half],
      [half, half],
      [-half, half],
    ];
    return {
      name,
      kind,
      outline: traceProfile(
        corners.map((point) => ({ point })),
        name,
      ),
    };
  };
  const { borders } = arrange([square('housing', 'metal', 2), square('air', 'filling', 1)]);
  expect(borders.map(({ owners }) => owners.toSorted())).toEqual(Array(4).fill([0, 1]));
});
