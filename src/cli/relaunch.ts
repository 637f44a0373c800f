import { spawn } from 'node:child_process';
import { memoryAdvice, UNGUARDED_OPTION } from '../wasm/limits.js';
import { ExitStatus } from './status.js';
import { printError } from './terminal.js';

const PASSED_ON = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How V8 and the C++ library end a process that has run out of memory. */
const OUT_OF_MEMORY = ['SIGABRT', 'SIGTRAP', 'SIGILL', 'SIGSEGV'];

/** Runs the command again in a Node whose WebAssembly needs no guard pages, and ends as that does. */
export function relaunchUnguarded(): void {
  const words = [UNGUARDED_OPTION, ...process.execArgv, ...process.argv.slice(1)];
  // The C library would reserve 64 MiB for each thread.
  const child = spawn(process.execPath, words, { stdio: 'inherit', env: { MALLOC_ARENA_MAX: '2', ...process.env } });
  process.execArgv.push(UNGUARDED_OPTION);
  const fail = (cause: string): void => {
    printError(`${cause}, probably for lack of memory. ${memoryAdvice()}`);
    process.exitCode = ExitStatus.badInput;
  };
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  child.on('error', () => fail('Node could not be started'));
  child.on('exit', (status, signal) => {
    if (!signal) process.exitCode = status ?? ExitStatus.fault;
    else if (OUT_OF_MEMORY.includes(signal)) fail(`Node ended with ${signal}`);
    else process.removeAllListeners(signal).kill(process.pid, signal);
  });
}
