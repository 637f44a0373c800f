import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { cavimode, scratchFolder } from '../cli/command.js';

const STORED = 'test/sweep/format-1';

test('a sweep folder of the first release is resumed, and its uncorrected points are pointed out', async () => {
  const out = scratchFolder();
  mkdirSync(join(out, 'points'));
  for (const name of readdirSync(STORED).filter((file) => file.endsWith('.gz')))
    writeFileSync(join(out, 'points', name.replace('.gz', '')), gunzipSync(readFileSync(join(STORED, name))));
  const { stdout, stderr } = await cavimode(`sweep ${STORED}/box.yaml --vary depth=20:24:2 --json --out`, out);
  expect(stderr.match(/solved earlier/g)).toHaveLength(2);
  const { points } = JSON.parse(stdout);
  expect(points.map(({ warnings }) => /earlier release/.test(warnings.join()))).toEqual([true, true, false]);
  for (const { parameters, modes } of points)
    expect(modes[0].frequency / (149_896_229 * Math.hypot(1 / 0.03, 1e3 / parameters.depth))).toBeCloseTo(1, 3);
});
