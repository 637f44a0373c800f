import { onTestFinished } from 'vitest';
import { type LdltOptions, SparseLdlt } from '../../src/linalg/ldlt/sparse-ldlt.js';
import type { Pencil } from '../../src/linalg/sparse.js';

/** From each row's entries as [column, stiffness, mass]. */
export function pencilOf(rows: number[][][]): Pencil {
  const entries = rows.flat();
  const rowStarts = new Int32Array(rows.length + 1);
  for (const [index, row] of rows.entries()) rowStarts[index + 1] = rowStarts[index] + row.length;
  return {
    rows: rows.length,
    columns: rows.length,
    rowStarts,
    columnIndices: Int32Array.from(entries, (entry) => entry[0]),
    stiffness: Float64Array.from(entries, (entry) => entry[1]),
    mass: Float64Array.from(entries, (entry) => entry[2]),
  };
}

/** Uncoupled pencils as one, each with its stiffness multiplied by a factor. */
export function sideBySide(pencils: Pencil[], factors = pencils.map(() => 1)): Pencil {
  const rows: number[][][] = [];
  for (const [index, { rowStarts, columnIndices, stiffness, mass, columns }] of pencils.entries()) {
    const offset = rows.length;
    for (let row = 0; row < columns; row++) {
      const entries = Array.from({ length: rowStarts[row + 1] - rowStarts[row] }, (_, at) => rowStarts[row] + at);
      rows.push(entries.map((at) => [offset + columnIndices[at], factors[index] * stiffness[at], mass[at]]));
    }
  }
  return pencilOf(rows);
}

/** (a K + b M) x */
export function multiply(pencil: Pencil, a: number, b: number, x: ArrayLike<number>): Float64Array {
  const { rows, rowStarts, columnIndices, stiffness, mass } = pencil;
  const y = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++)
      y[row] += (a * stiffness[at] + b * mass[at]) * x[columnIndices[at]];
  }
  return y;
}

/**
 * Maxwell's equations in a metal box of unit bricks, with the lowest edge element. The matrices are Kronecker products
 * of those of linear elements on a line, so every eigenvalue is a sum of three of theirs.
 */
export function brickCavity(...cells: [number, number, number]) {
  const numbers = new Map<string, number>();
  const edges: { axis: number; at: number[] }[] = [];
  const line = (axis: number, wave: number) => {
    const cosine = Math.cos((Math.PI * wave) / cells[axis]);
    return (6 * (1 - cosine)) / (2 + cosine);
  };
  const eigenvalues: number[] = [];
  let nullity = 0;
  for (let index = 0; index < cells[0] * cells[1] * cells[2]; index++) {
    const at = [index % cells[0], Math.floor(index / cells[0]) % cells[1], Math.floor(index / cells[0] / cells[1])];
    for (const axis of [0, 1, 2])
      if (at.every((place, other) => other === axis || place > 0))
        numbers.set(`${axis},${at}`, edges.push({ axis, at }) - 1);
    const varying = at.filter(Boolean).length;
    for (let copy = 1; copy < varying; copy++) eigenvalues.push(line(0, at[0]) + line(1, at[1]) + line(2, at[2]));
    if (varying === 3) nullity++;
  }

  const lineMass = (step: number) => (step === 0 ? 2 / 3 : 1 / 6);
  const lineStiffness = (step: number) => (step === 0 ? 2 : -1);
  const rows = edges.map(({ axis, at }) => {
    const row: number[][] = [];
    const add = (otherAxis: number, steps: [number, number][], stiffness: number, mass: number) => {
      const place = [...at];
      for (const [along, step] of steps) place[along] += step;
      const column = numbers.get(`${otherAxis},${place}`);
      if (column !== undefined) row.push([column, stiffness, mass]);
    };
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    for (const i of [-1, 0, 1]) {
      for (const j of [-1, 0, 1]) {
        const stiffness = lineStiffness(i) * lineMass(j) + lineMass(i) * lineStiffness(j);
        add(
          axis,
          [
            [u, i],
            [v, j],
          ],
          stiffness,
          lineMass(i) * lineMass(j),
        );
      }
      for (const [other, third] of [
        [u, v],
        [v, u],
      ]) {
        for (const [end, back] of [
          [0, 0],
          [0, -1],
          [1, 0],
          [1, -1],
        ])
          add(
            other,
            [
              [axis, end],
              [other, back],
              [third, i],
            ],
            (end === -back ? -1 : 1) * lineMass(i),
            0,
          );
      }
    }
    return row;
  });
  return { pencil: pencilOf(rows), eigenvalues: eigenvalues.sort((a, b) => a - b), nullity };
}

export async function analysed(pencil: Pencil, options: LdltOptions = {}) {
  const ldlt = await SparseLdlt.create(pencil, { threads: 1, ...options });
  onTestFinished(() => ldlt.dispose());
  return ldlt;
}
