import { readFile } from 'node:fs/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import cases from '../../meshes/cases.json';
import { VACUUM_PERMEABILITY, VACUUM_PERMITTIVITY } from '../../src/base/constants.js';
import { check, InputError, type Solution, StudyError, solve } from '../../src/index.js';

const HALF_FILLED = {
  mesh: { file: 'meshes/half-filled.msh' },
  materials: { dielectric: { eps: 2 } },
  solve: { modes: 6, backend: 'cpu' },
};

/** The arrays of a VTU file with inline base64 data, by name. */
function arraysOf(bytes: Uint8Array) {
  const types = { Float32: Float32Array, Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };
  const found = new TextDecoder().decode(bytes).matchAll(/<DataArray type="(\w+)" Name="(\w+)"[^>]*>([^<]*)/g);
  return Object.fromEntries(
    Array.from(found, ([, type, name, text]) => [
      name,
      new types[type](Uint8Array.from(Buffer.from(text, 'base64').subarray(4)).buffer),
    ]),
  );
}

test('progress passes through the phases, and the result is plain data', async () => {
  const events = [];
  const solution = await solve(HALF_FILLED, { readFile, onProgress: (progress) => events.push(progress) });
  expect(solution.modes[0].k0 / cases[0].k0[0]).toBeCloseTo(1, 7);
  expect([...new Set(events.map(({ phase }) => phase))].slice(0, 4)).toEqual(['read', 'assemble', 'setup', 'solve']);
  expect(events.findLast(({ residuals }) => residuals).residuals).toHaveLength(6);
  expect(structuredClone(solution)).toEqual(JSON.parse(new TextDecoder().decode(await solution.file('result.json'))));
});

test.each(['read', 'mesh', 'assemble', 'setup', 'solve'])('a signal stops the work in the phase %s', async (phase) => {
  const controller = new AbortController();
  const later = [];
  const onProgress = (progress) => {
    if (controller.signal.aborted) later.push(progress);
    if (progress.phase === phase) controller.abort();
  };
  const study = { geometry: [{ sphere: { radius: 1 } }], mesh: { size: 0.7 }, solve: { backend: 'cpu' } };
  await expect(solve(study, { onProgress, signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' });
  expect(later).toEqual([]);
});

test('no file is read without a readFile function', async () => {
  await expect(solve(HALF_FILLED)).rejects.toThrow(InputError);
  await expect(solve(HALF_FILLED, { readFile: (path) => readFile(path, 'utf8') })).rejects.toThrow('bytes');
});

test('a fault in text has its place, under the name that the caller gives', async () => {
  const error = await solve('geometry:\n  - sphere: { radius: r }', { name: 'form' }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StudyError);
  expect(error.place).toMatchObject({ file: 'form', line: 2, column: 15 });
});

test('check takes new parameters', async () => {
  const { bounds } = await check(await readFile('examples/box.yaml', 'utf8'), { parameters: { width: '20 mm' } });
  expect(bounds.max[0]).toBeCloseTo(0.02, 12);
});

describe('the TE101 mode of a box of 4 × 1 × 3 cm', () => {
  const [a, b, d] = [0.04, 0.01, 0.03];
  // U = ε0 E0² a b d / 8 = 1 J, and H = −curl E / ω μ0.
  const peak = Math.sqrt(8 / (VACUUM_PERMITTIVITY * a * b * d));
  const impedance = Math.sqrt(VACUUM_PERMEABILITY / VACUUM_PERMITTIVITY);
  const [kx, kz] = [Math.PI / a, Math.PI / d];
  const k0 = Math.hypot(kx, kz);
  let solution: Solution;
  let sign: number;

  /** The largest error in E, and in Z0 H, over the peak. */
  function errorAt([x, , z], e, h) {
    const exactE = [0, Math.sin(kx * x) * Math.sin(kz * z), 0];
    const exactH = [
      (kz / k0) * Math.sin(kx * x) * Math.cos(kz * z),
      0,
      (-kx / k0) * Math.cos(kx * x) * Math.sin(kz * z),
    ];
    return Math.max(
      ...exactE.map((exact, axis) => Math.abs((sign * e[axis]) / peak - exact)),
      ...exactH.map((exact, axis) => Math.abs((sign * h[axis] * impedance) / peak - exact)),
    );
  }

  beforeAll(async () => {
    const geometry = [{ box: { min: [0, 0, 0], max: [4, 1, 3] } }];
    solution = await solve({
      unit: 'cm',
      geometry,
      mesh: { size: 0.5 },
      solve: { modes: 1, order: 3, backend: 'cpu' },
    });
    sign = Math.sign(solution.fieldAt(0, [2, 0.5, 1.5]).e[1]);
  });

  test('has the field that stores 1 J, and none outside', () => {
    const { e, h } = solution.fieldAt(0, [1.1, 0.3, 0.7]);
    expect(errorAt([0.011, 0.003, 0.007], e, h)).toBeLessThan(2e-3);
    expect(solution.fieldAt(0, [5, 0.5, 1])).toBeUndefined();
    expect(() => solution.fieldAt(1, [1, 0.5, 1])).toThrow(RangeError);
  });

  test('has it at all 20 points of each cell of the VTU file', async () => {
    const { Points, E_1, H_1, frequency } = arraysOf(await solution.file('fields.vtu'));
    expect(Points).toHaveLength(3 * 20 * solution.tetrahedra);
    expect(frequency[0]).toBeCloseTo(solution.modes[0].frequency, 3);
    let largest = 0;
    for (let at = 0; at < Points.length; at += 3) {
      largest = Math.max(largest, errorAt(...[Points, E_1, H_1].map((array) => array.subarray(at, at + 3))));
    }
    expect(largest).toBeLessThan(1e-2);
  });
});

test('the VTU file keeps the jump of the normal E at an interface, by the ratio of the εr', async () => {
  const solution = await solve(`
    geometry:
      - { name: air, box: { min: [0, 0, 0], max: [1, 1, 0.2] } }
      - { name: slab, box: { min: [0, 0, 0], max: [1, 1, 0.1] } }
    materials: { slab: { eps: 4 } }
    mesh: { size: 0.1 }
    solve: { modes: 1, backend: cpu }`);
  const { Points, E_1, region } = arraysOf(await solution.file('fields.vtu'));
  const sums = { 1: [0, 0], 2: [0, 0] };
  for (let point = 0; 3 * point < Points.length; point++) {
    const [x, y, z] = Points.subarray(3 * point);
    if (Math.abs(z - 0.1) > 1e-9) continue;
    const shape = Math.sin(Math.PI * x) * Math.sin(Math.PI * y);
    const sum = sums[region[Math.floor(point / 10)]];
    sum[0] += shape * E_1[3 * point + 2];
    sum[1] += shape ** 2;
  }
  const [air, slab] = [sums[1], sums[2]].map(([product, norm]) => product / norm);
  expect(air / slab / 4).toBeCloseTo(1, 1);
});
