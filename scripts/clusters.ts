// Solves random chains of equal cells with one detuned, plainly and with a certificate, and checks every frequency by
// counts: node scripts/run.mjs scripts/clusters.ts [SEEDS [FIRST]]. It fails on a miss above 1e-6 or an open result.
import { tryChain } from '../test/cavity/cell-chains.js';

const [seeds = 300, first = 1] = process.argv.slice(2).map(Number);
const tally = { solves: 0, direct: 0, missed: 0, unfinished: 0 };
for (let seed = first; seed < first + seeds; seed++) {
  for (const certify of [false, true]) {
    const { chain, options, solution, warnings, missed } = await tryChain(seed, { certify });
    const isUnfinished = !solution.converged || solution.certified === false;
    tally.solves++;
    if (solution.method === 'direct') tally.direct++;
    if (isUnfinished) tally.unfinished++;
    else if (missed.length > 0) tally.missed++;
    if (isUnfinished || missed.length > 0) console.log({ seed, ...chain, ...options, missed, warnings });
  }
  if (seed % 50 === 0) console.log(`seed ${seed}`, tally);
}
console.log(tally);
process.exitCode = tally.missed + tally.unfinished > 0 ? 1 : 0;
