/** m/s */
export const SPEED_OF_LIGHT = 299_792_458;
/** H/m, CODATA 2018 */
export const VACUUM_PERMEABILITY = 1.256_637_062_12e-6;
/** F/m */
export const VACUUM_PERMITTIVITY = 1 / (VACUUM_PERMEABILITY * SPEED_OF_LIGHT ** 2);

/** Hz, from a free-space wavenumber in rad/m. */
export function frequencyOf(k0: number): number {
  return (k0 * SPEED_OF_LIGHT) / (2 * Math.PI);
}

/** rad/m, from a frequency in Hz. */
export function wavenumberOf(frequency: number): number {
  return (2 * Math.PI * frequency) / SPEED_OF_LIGHT;
}
