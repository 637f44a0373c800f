import { expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { cubeMesh } from '../mesh/cube-mesh.js';
import { gmshText, readContent, rowsOf } from './meshes.js';

const random = seededRandom(3);
const cube = cubeMesh(12, { map: (point) => point.map((x) => (x + 0.01 * random()) * 1e-3) });
const PLAIN = [String, (x) => x.toExponential(16), (x) => x.toFixed(9), (x) => x.toExponential(5).toUpperCase()];
const ODD = [
  (text) => text.replace('.', ','),
  (text) => text.replace(/e/i, 'D'),
  (text) => text.replace(/^\d/, '+$&'),
  (text) => text.replace(/\.\d+/, `$&${'0'.repeat(30)}`),
];
const spelt = Array.from(cube.nodes, (x, at) => PLAIN[at % 4](x));
const points = rowsOf(Float64Array.from(spelt.keys()), 3).map((row) =>
  row.map((at) => (at % 301 === 0 ? ODD[(at / 301) % 4](spelt[at]) : spelt[at])),
);
const cells = rowsOf(cube.cells, 4).map((row, cell) => row.map((node) => (cell % 997 ? node + 1 : `${node + 1}.0`)));
const groupOf = (cell: number) => (cell < 5000 ? 1 : cell < 5300 ? 1 + (cell % 2) : 2);

const version2 = gmshText(
  points.map((point, node) => [node + 1, ...point]),
  cells.map((row, cell) => [4, groupOf(cell), ...row]),
);
const version4 = [
  '$MeshFormat\n4.1 0 8\n$EndMeshFormat',
  `$Nodes\n1 ${points.length} 1 ${points.length}\n3 1 0 ${points.length}`,
  ...points.map((_, node) => node + 1),
  ...points.map((point) => point.join(' ')),
  `$EndNodes\n$Elements\n1 ${cells.length} 1 ${cells.length}\n3 1 4 ${cells.length}`,
  ...cells.map((row, cell) => [cell + 1, ...row].join(' ')),
  '$EndElements\n',
].join('\n');

test.each([
  ['2.2', version2],
  ['4.1', version4],
  ['4.1 with CRLF and tabs', version4.replaceAll('\n', ' \r\n').replaceAll(' ', '\t')],
])('long runs of rows in Gmsh %s, with odd spellings among them, are read to the last bit', (_, text) => {
  const mesh = readContent(text);
  expect(mesh.nodes).toEqual(Float64Array.from(spelt, Number));
  expect(mesh.cells).toEqual(cube.cells);
  expect(mesh.cellNumbers).toEqual(Int32Array.from(cells.keys(), (cell) => cell + 1));
});

test('a run of elements ends where their group changes', () => {
  expect(readContent(version2).cellParts).toEqual(Int32Array.from(cells.keys(), (cell) => groupOf(cell) - 1));
});

test('a fault deep in a run is named by its line', () => {
  const lines = version4.split('\n');
  lines[9000] += 'x';
  expect(() => readContent(lines.join('\n'))).toThrow(/test.msh:9001: expected a whole number/);
});

test('a binary run is read whole when a number within it needs more than 32 bits', () => {
  const text = (words: string) => Buffer.from(words);
  const [ints, sizes] = [
    (values) => Buffer.from(Int32Array.from(values).buffer),
    (values) => Buffer.from(BigInt64Array.from(values, BigInt).buffer),
  ];
  const numberOf = (node: number) => (node === 2100 ? 2 ** 40 : node + 1);
  const mesh = readContent(
    Buffer.concat([
      ...[text('$MeshFormat\n4.1 1 8\n'), ints([1]), text('\n$EndMeshFormat\n$Nodes\n')],
      ...[sizes([1, points.length, 1, 2 ** 40]), ints([3, 1, 0]), sizes([points.length])],
      ...[
        sizes(points.map((_, node) => numberOf(node))),
        Buffer.from(cube.nodes.buffer),
        text('\n$EndNodes\n$Elements\n'),
      ],
      ...[sizes([1, cells.length, 1, cells.length]), ints([3, 1, 4]), sizes([cells.length])],
      ...[
        sizes(rowsOf(cube.cells, 4).flatMap((row, cell) => [cell + 1, ...row.map(numberOf)])),
        text('\n$EndElements\n'),
      ],
    ]),
  );
  expect([mesh.nodes, mesh.cells]).toEqual([cube.nodes, cube.cells]);
});
