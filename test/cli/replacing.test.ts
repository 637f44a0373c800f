import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { writeFiles } from '../../src/cli/files.js';
import { partialOf } from '../../src/cli/replace-files.js';
import { temporaryFolder } from '../formats/meshes.js';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});
const rename = vi.mocked(renameSync).getMockImplementation();
afterEach(() => {
  vi.mocked(renameSync).mockImplementation(rename);
  vi.useRealTimers();
});

const NAMES = ['result.json', 'modes.csv', 'fields.vtu'];
const run = (folder, text) =>
  writeFiles(
    folder,
    NAMES.map((name) => ({ name, content: [text] })),
  );
const contents = (folder) => NAMES.map((name) => readFileSync(join(folder, name), 'utf8'));

/** Makes the next `times` renames that `blocks` picks fail, as Windows fails them. */
function failRenames(blocks, code, times = Infinity) {
  let left = times;
  vi.mocked(renameSync).mockImplementation((from, to) => {
    if (blocks(from, to) && left-- > 0) throw Object.assign(new Error(code), { code, syscall: 'rename' });
    rename(from, to);
  });
}

test('a file that is open in another program leaves all earlier files, and the new ones beside them', async () => {
  const folder = temporaryFolder();
  await run(folder, 'old');
  failRenames((...paths) => paths.includes(join(folder, 'fields.vtu')), 'EPERM');
  const { message } = await run(folder, 'new').catch((error) => error);
  const [, spare] = /cannot replace .*fields.vtu: it is open in another program.* new ones are in (.*)\. Close/.exec(
    message,
  );
  expect([contents(folder), contents(spare)]).toEqual([Array(3).fill('old'), Array(3).fill('new')]);
  expect(readdirSync(folder).sort()).toEqual([...NAMES, basename(spare)].sort());
});

test('a rename that fails after others have succeeded is undone with them', async () => {
  const folder = temporaryFolder();
  await run(folder, 'old');
  failRenames((_, to) => to === join(folder, 'fields.vtu'), 'ENOSPC', 1);
  await expect(run(folder, 'new')).rejects.toThrow('the disk is full');
  expect([contents(folder), readdirSync(folder).length]).toEqual([Array(3).fill('old'), 3]);
});

test('a file that is held for a moment is replaced', async () => {
  const folder = temporaryFolder();
  await run(folder, 'old');
  failRenames((from) => from === join(folder, 'modes.csv'), 'EBUSY', 2);
  await run(folder, 'new');
  expect([contents(folder), readdirSync(folder).length]).toEqual([Array(3).fill('new'), 3]);
});

test("a killed run's partial files are removed, and those that may still be written stay", async () => {
  const ended = spawnSync(process.execPath, ['-e', '']).pid;
  const of = (pid) => basename(partialOf('other.vtu')).replace(`-${process.pid}.`, `-${pid}.`);
  const elsewhere = `.fields.vtu.00000000-${ended}.partial`;
  const kept = [of(process.ppid), elsewhere, 'notes.1.partial'];
  const [today, later] = [temporaryFolder(), temporaryFolder()];
  for (const name of [...kept, of(ended), `.fields.vtu.${ended}.partial`]) writeFileSync(join(today, name), '');
  await run(today, 'new');
  expect(readdirSync(today).sort()).toEqual([...NAMES, ...kept].sort());

  writeFileSync(join(later, elsewhere), '');
  vi.setSystemTime(Date.now() + 25 * 3600 * 1000);
  await run(later, 'new');
  expect(readdirSync(later)).toHaveLength(3);
});
