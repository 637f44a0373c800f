import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import cases from '../../meshes/cases.json';
import { COMMAND, cavimode, cavimodeJson, largestError, runProgram, scratchFolder } from './command.js';

const HALF_FILLED = 'meshes/half-filled.msh --modes 6 --eps dielectric=2 --backend cpu';
const PEER_K0 = cases[0].k0;
const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

test('the table gives the unit and the frequencies, and nothing goes to standard error', async () => {
  const { status, stdout, stderr } = await cavimode(`solve ${HALF_FILLED} --unit CM`);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toContain('1,040 unknowns at order 1, lengths in cm');
  expect(stdout).toMatch(/frequency \(GHz\).*\n +1 +16\.83669\d+ +352\.8709\d/);
});

test('--json gives SI units under the documented names', async () => {
  const result = await cavimodeJson(`solve ${HALF_FILLED} --unit mil`);
  expect(result).toMatchObject({ format: 1, unit: 'mil', unknowns: 1040, order: 1, method: 'lobpcg', converged: true });
  expect(Object.keys(result.seconds)).toEqual(expect.arrayContaining(['read', 'assemble', 'setup', 'solve', 'total']));
  expect(largestError(result.modes, PEER_K0, 25.4e-6)).toBeLessThan(1e-7);
  expect(result.modes[0].frequency / result.modes[0].k0).toBeCloseTo(299792458 / (2 * Math.PI), 3);
});

test('--above skips the modes below it, with either method', async () => {
  for (const method of ['lobpcg', 'lanczos']) {
    const { modes, certified } = await cavimodeJson(
      `solve ${HALF_FILLED} --unit cm --modes 3 --certify --method ${method} --above`,
      '27 ghz',
    );
    expect(largestError(modes, PEER_K0.slice(2, 5), 0.01)).toBeLessThan(1e-7);
    expect(certified).toBe(true);
  }
});

test('no convergence gives the modes so far, marked, and status 3', async () => {
  const folder = scratchFolder();
  const { status, stdout, stderr } = await cavimode(`solve ${HALF_FILLED} --max-iterations 2 --out`, folder);
  expect(status).toBe(3);
  expect(stdout).toContain('not converged');
  expect(stderr).toContain('--max-iterations');
  expect(JSON.parse(contentsOf(folder)['result.json'])).toMatchObject({ converged: false, modes: { length: 6 } });
});

test('check counts unknowns without solving', async () => {
  const { mesh, options, unknowns } = cases.find(({ name }) => name === 'symmetry');
  const result = await cavimodeJson(`check meshes/${mesh} ${options} --unit mm`);
  expect(result).toMatchObject({
    unknowns,
    regions: [{ name: 'air' }],
    surfaces: [{ name: 'septum' }, { name: 'symmetry' }],
  });
  expect(result.bounds.max[2]).toBeCloseTo(1.2e-3, 12);
  expect(result.bytes).toBeGreaterThan(unknowns * 6 * 4);
});

describe('--out', () => {
  test('writes the result, a CSV of it, and a study that repeats the run from any folder', async () => {
    const folder = join(scratchFolder(), 'new', 'deep');
    const result = await cavimodeJson(`solve ${HALF_FILLED} --unit cm --out`, folder);
    const files = contentsOf(folder);
    expect(Object.keys(files).sort()).toEqual(['fields.vtu', 'modes.csv', 'result.json', 'study.resolved.yaml']);
    expect(JSON.parse(files['result.json'])).toEqual(result);
    const rows = files['modes.csv']
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(rows.map((row) => row.slice(0, 2))).toEqual([
      ['mode', 'frequency'],
      ...result.modes.map(({ frequency }, index) => [`${index + 1}`, `${frequency}`]),
    ]);
    const again = await cavimodeJson('solve', join(folder, 'study.resolved.yaml'));
    expect(largestError(again.modes, PEER_K0, 0.01)).toBeLessThan(1e-7);
  });

  test.skipIf(process.platform === 'win32')(
    'leaves earlier results whole when a file cannot be written out',
    async () => {
      const folder = scratchFolder();
      await cavimodeJson(`solve ${HALF_FILLED} --out`, folder);
      const earlier = contentsOf(folder);
      const limited = [
        '-c',
        'ulimit -f 64; exec "$@"',
        'sh',
        process.execPath,
        COMMAND,
        'solve',
        ...HALF_FILLED.split(' '),
      ];
      const { status, stdout, stderr } = await runProgram('sh', [...limited, '--unit', 'cm', '--out', folder]);
      expect(status).toBe(2);
      expect(stderr).toMatch(/^error: cannot write .*fields\.vtu: the file is larger/);
      expect(stdout).toContain('16.8366');
      expect(contentsOf(folder)).toEqual(earlier);
    },
  );

  test('is refused before solving if it cannot be a folder', async () => {
    const { status, stdout, stderr } = await cavimode(`solve ${HALF_FILLED} --out package.json/results`);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain('is a file, not a folder');
  });

  test.skipIf(process.platform === 'win32')('leaves nothing half written after Ctrl-C', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'result.json'), 'earlier');
    const words = ['solve', ...HALF_FILLED.split(' '), '--order', '2', '--out', folder];
    const child = spawn(process.execPath, [COMMAND, ...words], { stdio: 'ignore' });
    const ended = once(child, 'exit');
    await expect.poll(() => readdirSync(folder).join(), { interval: 2, timeout: 60_000 }).toContain('fields.vtu');
    child.kill('SIGINT');
    expect(await ended).toEqual([null, 'SIGINT']);
    expect(contentsOf(folder)).toEqual({ 'result.json': 'earlier' });
  });
});

describe('bad input gets one message and status 2', () => {
  test.concurrent.each([
    ['solve missing.msh', 'cannot read missing.msh: there is no such file'],
    ['solve meshes', 'it is a folder'],
    ['solve meshes/puck.geo', 'puck.geo'],
    ['solve meshes/puck.msh --eps pukc=38', 'The mesh has "air" (1) and "puck" (2).'],
    ['solve meshes/puck.msh --eps puck=0', '--eps: a relative permittivity or permeability must be above 0'],
    ['solve meshes/puck.msh --eps puck=9,4', 'decimal comma, write 9.4'],
    ['solve meshes/puck.msh --mu puck=1,1,1,2,0,0', 'not positive definite'],
    ['solve meshes/puck.msh --eps 38', 'as in puck=38'],
    [
      'solve meshes/puck.msh --above 5',
      '--above: the frequency 5 has no unit. Use Hz, kHz, MHz, GHz or THz, as in 5GHz.',
    ],
    ['solve meshes/puck.msh --above 5GHs', '"GHs" is not a frequency unit'],
    ['solve meshes/puck.msh --order 4', 'from 1 to 3'],
    ['solve meshes/puck.msh --order 3 --complete', 'orders 1 and 2'],
    ['solve meshes/puck.msh --modes 0', '--modes'],
    ['solve meshes/puck.msh --method arnoldi', 'Use lobpcg or lanczos'],
    ['solve meshes/puck.msh --unit yard', 'not a length unit'],
    ['solve meshes/puck.msh --size 1', 'a mesh file has its own element size'],
    ['solve meshes/septum.msh --pec septum --pmc septum', 'both'],
    ['solve examples/box.yaml --set widht=2', 'Did you mean "width"?'],
    ['solve examples/box.yaml --size 1um', 'A mesh size of 0.0001 would give'],
    ['solve meshes/puck.msh --mode 3', 'Did you mean --modes?'],
    ['solve', 'missing required argument'],
    ['mesh examples/box.yaml -o box.xyz', 'extension'],
  ])('%s', async (line, cause) => {
    const { status, stdout, stderr } = await cavimode(`${line} --json`);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/^error: /);
    expect(stderr).toContain(cause);
    expect(stderr).not.toContain('    at ');
  });

  test('a truncated mesh', async () => {
    const path = join(scratchFolder(), 'cut.msh');
    writeFileSync(path, readFileSync('meshes/puck.msh').subarray(0, 20_000));
    expect(await cavimode('solve', path)).toMatchObject({ status: 2, stderr: expect.stringContaining('cut.msh') });
  });
});

describe('mesh', () => {
  test('saves geometry with its regions and planes, so that the file gives the modes of the study', async () => {
    const folder = scratchFolder();
    const [study, mesh] = ['a.yaml', 'a.msh'].map((name) => join(folder, name));
    const text = readFileSync('examples/half-filled.yaml', 'utf8');
    writeFileSync(study, `${text}mesh: { size: 0.2 }\nboundaries: { end: { plane: { z: 0 }, type: pmc } }`);
    const { tetrahedra, quality } = await cavimodeJson('mesh', study, '-o', mesh);
    expect(quality.histogram.reduce((sum, count) => sum + count)).toBe(tetrahedra);
    const direct = await cavimodeJson('solve', study);
    const saved = await cavimodeJson('solve --unit cm --eps dielectric=2 --pmc end --order 2 --modes 6', mesh);
    expect(saved.tetrahedra).toBe(tetrahedra);
    expect(
      largestError(
        saved.modes,
        direct.modes.map(({ k0, frequency, meshFrequency }) => (k0 * meshFrequency) / frequency),
      ),
    ).toBeLessThan(1e-7);
  });

  test('never writes over its input', async () => {
    const path = join(scratchFolder(), 'a.msh');
    writeFileSync(path, readFileSync('meshes/ring.msh'));
    expect(await cavimode('mesh', path, '-o', path)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is the input'),
    });
  });
});
