import { counted } from '../formats/text.js';
import type { CavityResult, ModeResult } from '../study/result.js';
import { frequencyUnit } from '../study/units.js';
import { figureTables } from './figure-tables.js';
import { type Column, certificateLines, formatTable } from './terminal.js';

const METHODS = {
  lobpcg: 'LOBPCG',
  lanczos: 'Lanczos',
  dense: 'A dense solve',
  direct: 'Lanczos with a sparse factorisation',
};

/** Writes numbers with one count of decimals, which gives the least of them `digits` significant ones. */
function aligned(least: number, digits: number): (value: number) => string {
  const decimals = Math.min(100, Math.max(0, digits - 1 - Math.floor(Math.log10(least))));
  return (value) => value.toFixed(decimals);
}

function modeColumns(modes: readonly ModeResult[], accuracy = Infinity): Column<ModeResult>[] {
  const [lowest] = modes;
  const unit = frequencyUnit(lowest.frequency);
  const frequency = aligned(lowest.frequency / unit.size, 8);
  const wavenumber = aligned(lowest.k0, 8);
  return [
    { title: 'mode', cell: (_, index) => String(index + 1) },
    { title: `frequency (${unit.symbol})`, cell: (mode) => frequency(mode.frequency / unit.size) },
    { title: 'k0 (rad/m)', cell: (mode) => wavenumber(mode.k0) },
    { title: 'residual', cell: (mode) => mode.residual.toExponential(1) },
    { title: 'estimated error', cell: (mode) => mode.errorEstimate?.toExponential(1) },
    { title: '', isText: true, cell: (mode) => (mode.converged ? undefined : 'not converged') },
    {
      title: '',
      isText: true,
      cell: ({ errorEstimate = 0 }) => (errorEstimate > accuracy ? 'accuracy not reached' : undefined),
    },
  ];
}

/** What was solved and how, and a table of the modes. */
export function modeReport(name: string, result: CavityResult): string {
  const {
    tetrahedra,
    unknowns,
    order,
    complete,
    unit,
    method,
    backend,
    adapter,
    iterations,
    seconds,
    modes,
    certified,
  } = result;
  const size = `${counted(tetrahedra, 'tetrahedron', 'tetrahedra')}, ${counted(unknowns, 'unknown')}`;
  const effort = [
    ...(result.steps ? [counted(result.steps.length - 1, 'refinement')] : []),
    ...(method === 'dense' ? [] : [counted(iterations, 'iteration')]),
    `${seconds.total.toFixed(2)} s in all`,
  ];
  return [
    `${name}: ${size} at order ${order}${complete ? ' (complete)' : ''}, lengths in ${unit}`,
    `${METHODS[method]} on the ${backend.toUpperCase()} (${adapter}): ${effort.join(', ')}`,
    '',
    modes.length > 0 ? formatTable(modes, modeColumns(modes, result.accuracy)) : 'No mode was found.',
    ...(result.accuracy
      ? []
      : ["The residual is the solver's alone. To estimate the mesh's error too, add --accuracy 1e-4."]),
    ...figureTables(modes),
    ...certificateLines(certified),
  ].join('\n');
}
