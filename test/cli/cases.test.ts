import { expect, test } from 'vitest';
import cases from '../../meshes/cases.json';
import { cavimodeJson, largestError } from './command.js';

test.each(cases)(
  'the command finds the modes that the peer finds for $name',
  async ({ name, mesh, options, unknowns, k0 }) => {
    const result = await cavimodeJson(`solve meshes/${mesh} ${options} --backend cpu`);
    expect(result).toMatchObject({ format: 1, unknowns, backend: 'cpu', converged: true });
    expect(result.modes).toHaveLength(k0.length);
    // On curved cells the two solvers differ by their quadrature rules.
    expect(largestError(result.modes, k0)).toBeLessThan(name.startsWith('sphere') ? 1e-5 : 1e-7);
  },
);
