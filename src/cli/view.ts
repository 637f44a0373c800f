import { fileURLToPath } from 'node:url';
import { readInput } from './files.js';
import { print, printNote } from './terminal.js';
import { serveViewer } from './view-server.js';

export async function run(input: string | undefined, { port }: { port?: number }): Promise<void> {
  // A fault inside the input is better shown in the page, where it can be mended.
  if (input !== undefined) await readInput(input);
  const site = fileURLToPath(new URL(/* @vite-ignore */ './viewer', import.meta.url));
  const { url } = await serveViewer({ site, input, port });
  print(url);
  printNote('Open this address in a browser. Ctrl-C stops the viewer.');
}
