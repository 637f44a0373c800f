import type { Mesh } from '../../mesh/mesh.js';
import { Workspace } from '../kernels/workspace.js';
import { firstAlikeIn } from './node-sets.js';

// A side is named by the position in `mesh.cells` of the corner opposite it. Arrays lie in the workspace.

function othersInRow(workspace: Workspace, rows: Int32Array, size: number, positions?: Int32Array): Int32Array {
  const count = (positions ?? rows).length;
  const others = workspace.integers(count * (size - 1));
  workspace.call('othersInRow', rows, size, positions ?? 0, count, others);
  return others;
}

function copyCounts(workspace: Workspace, first: Int32Array): Int32Array {
  const counts = workspace.integers(first.length);
  workspace.call('countCopies', first, first.length, counts);
  return counts;
}

/** The sides that only one cell has. */
function outerSides(workspace: Workspace, { dimension, nodes }: Mesh, cells: Int32Array): Int32Array {
  const marks = workspace.integers(nodes.length / 3);
  if (dimension === 3) workspace.call('markOuterNodes', cells, cells.length, marks);
  else marks.fill(1);
  const list = (sides: Int32Array | 0): number =>
    workspace.call('listMarkedSides', cells, cells.length, dimension, marks, sides);
  const sides = workspace.integers(list(0));
  list(sides);
  const { first } = firstAlikeIn(workspace, othersInRow(workspace, cells, dimension + 1, sides), dimension);
  return sides.subarray(0, workspace.call('keepSingles', sides, sides.length, copyCounts(workspace, first)));
}

/** Outer sides that may have a cell behind them: those where the wall branches, and those off the largest wall. */
export function doubtfulSides(mesh: Mesh): { doubtful: Int32Array; branchNode: number } {
  const { dimension } = mesh;
  return Workspace.use((workspace) => {
    const cells = workspace.copy(mesh.cells);
    const sides = outerSides(workspace, mesh, cells);
    const rims = othersInRow(workspace, othersInRow(workspace, cells, dimension + 1, sides), dimension);
    const { first } = firstAlikeIn(workspace, rims, dimension - 1);
    const [walls, branch] = [workspace.integers(sides.length), workspace.integers(1).fill(-1)];
    workspace.call('findWalls', first, sides.length, dimension, walls);
    const [rimCopies, wallSizes] = [copyCounts(workspace, first), copyCounts(workspace, walls)];
    const count = workspace.call(
      'keepDoubtful',
      sides,
      sides.length,
      dimension,
      first,
      rimCopies,
      walls,
      wallSizes,
      branch,
    );
    return { doubtful: sides.slice(0, count), branchNode: branch[0] < 0 ? -1 : rims[branch[0] * (dimension - 1)] };
  });
}
