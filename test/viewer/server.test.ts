import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serveViewer } from '../../src/cli/view-server.js';
import { COMMAND, cavimode, scratchFolder } from '../cli/command.js';
import { SITE } from './built-viewer.js';

async function serve(input?: string) {
  const served = await serveViewer({ site: SITE, input, port: 0 });
  onTestFinished(() => void served.server.close());
  return served;
}

/** Unlike fetch, this sends the path and the Host header as they are. */
async function statusOf(url: string, options): Promise<number> {
  const [response] = await once(request(url, { agent: false, ...options }).end(), 'response');
  response.resume();
  return response.statusCode;
}

function studyWithMesh(): string {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'meshes'));
  copyFileSync('meshes/half-filled.msh', join(folder, 'meshes/half.msh'));
  writeFileSync(join(folder, 'notes.txt'), 'not for the page');
  writeFileSync(join(folder, 'study.yaml'), 'mesh: { file: meshes/half.msh }\n');
  return join(folder, 'study.yaml');
}

test('the command prints a loopback address that serves an isolated page', async () => {
  const command = spawn(process.execPath, [COMMAND, 'view', '--port', '0']);
  onTestFinished(() => void command.kill());
  const url = String((await once(command.stdout, 'data'))[0]).trim();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const response = await fetch(url);
  expect(await response.text()).toContain('<title>cavimode</title>');
  expect(response.headers.get('cross-origin-opener-policy')).toBe('same-origin');
  expect(response.headers.get('cross-origin-embedder-policy')).toBe('require-corp');
});

test('it listens on loopback alone, and refuses a foreign Host and other methods', async () => {
  const { url, server } = await serve();
  expect(server.address()).toMatchObject({ address: '127.0.0.1' });
  expect(await statusOf(url, { headers: { host: 'localhost:9000' } })).toBe(200);
  for (const host of ['other.test', 'localhost.other.test', '127.0.0.1.other.test:80']) {
    expect(await statusOf(url, { headers: { host } })).toBe(403);
  }
  expect(await statusOf(url, { method: 'POST' })).toBe(405);
});

test('it serves the input and the mesh that it names, and nothing beside them', async () => {
  const { url } = await serve(studyWithMesh());
  expect(await (await fetch(url)).text()).toContain('name="cavimode-input" content="input"');
  expect((await (await fetch(`${url}input`)).json()).names).toEqual(['study.yaml', 'meshes/half.msh']);
  expect(await (await fetch(`${url}input/1`)).text()).toMatch(/^\$MeshFormat/);
  for (const path of ['/input/2', '/notes.txt', '/input/../notes.txt', '/../cli.js', '/%2e%2e/cli.js', '/assets']) {
    expect(await statusOf(url, { path }), path).toBe(404);
  }
});

test('a change on disk gives the input a new version, even if it has a fault', async () => {
  const input = studyWithMesh();
  const { url } = await serve(input);
  const version = async () => (await (await fetch(`${url}input`)).json()).version;
  const first = await version();
  expect(await version()).toBe(first);
  writeFileSync(input, 'mesh: [');
  expect(await version()).toMatch(new RegExp(`^(?!${first})\\w+$`));
});

test('a missing input, a taken port and a bad port each end with a message and status 2', async () => {
  const { port } = new URL((await serve()).url);
  expect(await cavimode('view absent.yaml')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('absent.yaml'),
  });
  expect(await cavimode(`view --port ${port}`)).toMatchObject({ status: 2, stderr: expect.stringContaining('in use') });
  expect(await cavimode('view --port 70000')).toMatchObject({ status: 2, stderr: expect.stringContaining('--port') });
});
