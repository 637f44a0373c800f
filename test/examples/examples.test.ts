import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cavimodeJson, largestError } from '../cli/command.js';

/**
 * k0 in radians per unit of the study, and the relative error allowed.
 *
 * The peer's are at order 3 on Gmsh's mesh of peer/NAME.geo, where order 2 differs from them by under 1e-3.
 */
const KNOWN = {
  // Closed forms and transverse resonance.
  box: { k0: [5.2359878, 7.0248147, 7.5514489, 7.5514489, 8.1788743, 8.1788743, 8.8857659, 8.9472598], within: 1e-3 },
  'half-filled': { k0: [3.53783775, 5.44504897, 5.99798742, 7.50314456, 7.63316025, 8.09575357], within: 1e-3 },
  cylinder: { k0: [4.80965112, 7.28273633, 7.28273633, 7.66341194, 7.66341194, 7.91272149], within: 1e-3 },
  sphere: { k0: [...Array(3).fill(2.74370727), ...Array(5).fill(3.87023858)], within: 1e-3 },
  'coaxial-resonator': { k0: [1, 2, 3].map((halfWaves) => (halfWaves * Math.PI) / 50), within: 1e-3 },
  'two-pockets': { k0: [20, 15].map((radius) => 2.404825558 / radius), within: 1e-3 },
  // The published 1300 MHz.
  'tesla-cell': { k0: [(2 * Math.PI * 1300e6) / 299792458e3], within: 2e-3 },
  // The peer.
  'dielectric-resonator': { k0: [0.0945282, 0.1228213, 0.1228217, 0.1236844, 0.1236846, 0.1279369], within: 2e-3 },
  reentrant: { k0: [0.0510116, 0.161717, 0.1617171, 0.1727119], within: 1e-3 },
  'iris-coupled': { k0: [0.1963993, 0.2056016, 0.3070045, 0.3147908], within: 1e-3 },
};
const METRES = { cm: 1e-2, mm: 1e-3 };

test.each(Object.entries(KNOWN))('examples/%s.yaml gives the known modes', async (name, { k0, within }) => {
  const { modes, unit, warnings } = await cavimodeJson(`solve examples/${name}.yaml --backend cpu`);
  expect(largestError(modes, k0, METRES[unit])).toBeLessThan(within);
  expect(warnings.filter((text) => !text.includes('sharp edge'))).toEqual([]);
});

test('every example of a cavity has a known answer', () => {
  const names = readdirSync('examples').filter((name) => name.endsWith('.yaml'));
  expect(names.sort()).toEqual(
    Object.keys(KNOWN)
      .map((name) => `${name}.yaml`)
      .sort(),
  );
});
