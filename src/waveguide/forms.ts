import { assembleTriangles } from '../fem/triangle-assembly.js';
import type { Integral } from '../fem/triangle-integrals.js';
import { addGradient, type Component } from '../fem/triangle-space.js';
import { generalizedEigen } from '../linalg/dense-eigen.js';
import { analyse } from './factorisation.js';
import type { GuideOptions } from './problem.js';
import type { Section } from './section.js';
import { combination, inner, type Product, productWith, times, type Wave } from './wave.js';

/** The matrices of `Section`, acting on a wave's vector. */
export interface Forms {
  curl: Product;
  flux: Product;
  mass: Product;
  axialMass: Product;
  /** M and N, weighted by the loss tangent. */
  lossyMass: Product;
  lossyAxialMass: Product;
  /** The charge on each conductor but the widest, by the residual of Gauss's law there. */
  charges(x: Float64Array): Float64Array;
  /** M e for an M-orthonormal basis e of the electrostatic fields between the conductors. */
  staticFields: Float64Array[];
}

/** Integrals over the section of ε|E|² and μ|η0 H|² by component, of tan δ ε|E|², and of E × η0 H. */
export interface Energies {
  transverseE: number;
  axialE: number;
  transverseH: number;
  axialH: number;
  lossyE: number;
  /** Only meaningful for a propagating wave. */
  power: number;
}

/** Solves Laplace's equation for a unit potential on each conductor in turn. */
async function electrostaticFields(section: Section, mass: Product, options: GuideOptions): Promise<Float64Array[]> {
  const { space } = section;
  const { conductorCount, gradientCount, transverse, axial } = space;
  if (conductorCount === 0) return [];
  const { pattern, matrices } = assembleTriangles(
    space,
    ['axial'],
    [[[1, section.mass, 'axial', 'axial']], [[1, section.axialMass, 'axial', 'axial']]],
  );
  const ldlt = await analyse(pattern, matrices, options);
  const fields = Array.from({ length: conductorCount }, () => new Float64Array(transverse.count + axial.count));
  try {
    // The small shift keeps a piece without any metal from being singular.
    await ldlt.factor(-1e-6);
    fields.forEach((field, conductor) => {
      field[gradientCount + conductor] = 1;
      const potential = mass(field).slice(0, axial.count).fill(0, gradientCount);
      ldlt.solve(potential);
      addGradient(space, -1, potential, field);
    });
  } finally {
    ldlt.dispose();
  }
  const weighted = fields.map(mass);
  const capacitances = Float64Array.from(fields.flatMap((field) => weighted.map((other) => inner(field, other))));
  const { vectors } = generalizedEigen(capacitances, capacitances, conductorCount);
  return fields.map((_, index) => combination(weighted, vectors.subarray(index * conductorCount)));
}

export async function formsOf(section: Section, options: GuideOptions): Promise<Forms> {
  const { space, problem } = section;
  const { transverse, gradientCount, conductorCount } = space;
  const products = (component: Component, integrals: (Integral | undefined)[]): Product[] => {
    const present = integrals.filter((integral) => integral !== undefined);
    const { pattern, matrices } = assembleTriangles(
      space,
      [component],
      present.map((integral) => [[1, integral, component, component]]),
    );
    const first = component === 'axial' ? transverse.count : 0;
    return integrals.map((integral) => {
      return integral
        ? productWith(pattern, matrices[present.indexOf(integral)], first)
        : (x) => new Float64Array(x.length);
    });
  };
  const tangents = problem.materials.map(({ lossTangent = 0 }) => lossTangent);
  const lossy = ({ of, coefficients }: Integral): Integral | undefined =>
    tangents.some(Boolean)
      ? { of, coefficients: coefficients.map((own, part) => own.map((c) => c * tangents[part])) }
      : undefined;
  const [curl, flux, mass, lossyMass, potentialMass] = products('transverse', [
    section.curl,
    section.flux,
    section.mass,
    lossy(section.mass),
    conductorCount > 0 ? section.axialMass : undefined,
  ]);
  const [axialMass, lossyAxialMass] = products('axial', [section.axialMass, lossy(section.axialMass)]);
  const charges = (x: Float64Array): Float64Array => {
    const potential = new Float64Array(x.length);
    addGradient(space, 1, x.subarray(transverse.count), potential);
    return combination([mass(x), potentialMass(potential)], [1, -1]).slice(
      gradientCount,
      gradientCount + conductorCount,
    );
  };
  const staticFields = await electrostaticFields(section, mass, options);
  return { curl, flux, mass, axialMass, lossyMass, lossyAxialMass, charges, staticFields };
}

/** With w = β² e + G p, the transverse η0 H is μ⁻¹ (z × w) / kβ, and the axial one is j curl e / k μzz. */
export function energiesOf({ space }: Section, forms: Forms, { k, betaSquared, vector }: Wave): Energies {
  const size = space.transverse.count;
  const squared = Math.hypot(...betaSquared);
  const form = (product: Product) => vector.reduce((sum, x) => sum + inner(x, product(x)), 0);
  const w = times(vector, betaSquared);
  w.forEach((part, index) => {
    addGradient(space, 1, vector[index].subarray(size), part);
  });
  const flux = w.map(forms.flux);
  return {
    transverseE: form(forms.mass),
    axialE: form(forms.axialMass) / squared,
    transverseH: w.reduce((sum, part, index) => sum + inner(part, flux[index]), 0) / (k * k * squared),
    axialH: form(forms.curl) / (k * k),
    lossyE: form(forms.lossyMass) + form(forms.lossyAxialMass) / squared,
    power: inner(vector[0], flux[0]) / (k * Math.sqrt(squared)),
  };
}
