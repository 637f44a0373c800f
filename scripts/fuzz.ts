// Seeded mutation fuzzing of the parsers: node scripts/run.mjs scripts/fuzz.ts [CASES] [FIRST_SEED] [PARSER]
// Each file that shows a fault is saved in build/fuzz. If a parser hangs, its file is build/fuzz/running.

import { mkdirSync, writeFileSync } from 'node:fs';
import { isAccepted, mutatedFile, PARSERS } from '../test/formats/fuzzer.js';

const MOST_SECONDS = 2;
const MOST_MEGABYTES = 1000;

const [cases = '20000', firstSeed = '1', only] = process.argv.slice(2);
const processorSeconds = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
const peakMegabytes = (): number => process.resourceUsage().maxRSS / 1000;
mkdirSync('build/fuzz', { recursive: true });

for (const [kind, parser] of Object.entries(PARSERS).filter(([kind]) => !only || kind === only)) {
  const tally = { read: 0, refused: 0, faults: 0, slowestSeconds: 0 };
  for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(cases); seed++) {
    const file = mutatedFile(parser, seed);
    writeFileSync('build/fuzz/running', file.bytes);
    const [start, peakBefore] = [processorSeconds(), peakMegabytes()];
    try {
      const outcome = (await isAccepted(parser, file)) ? 'read' : 'refused';
      const seconds = processorSeconds() - start;
      tally.slowestSeconds = Math.max(tally.slowestSeconds, Number(seconds.toFixed(2)));
      if (seconds > MOST_SECONDS) throw new Error(`it took ${seconds} s`);
      if (peakMegabytes() > Math.max(MOST_MEGABYTES, peakBefore)) throw new Error(`it took ${peakMegabytes()} MB`);
      tally[outcome]++;
    } catch (error) {
      tally.faults++;
      process.exitCode = 1;
      writeFileSync(`build/fuzz/${seed}-${file.name}`, file.bytes);
      console.error(
        `build/fuzz/${seed}-${file.name}: ${(error as Error).stack?.split('\n', 2).join('').slice(0, 300)}`,
      );
    }
  }
  console.log(kind, JSON.stringify({ ...tally, peakMegabytes: Math.round(peakMegabytes()) }));
}
