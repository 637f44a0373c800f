// npm run bench [-- browser] [ARGS…]
import { InputError } from '../src/base/errors.js';

const words = process.argv.slice(2);
try {
  if (words[0] === 'browser') await (await import('./browser/main.js')).runBrowserBench(words.slice(1));
  else (await import('./peer/compare.js')).compareWithPeers(words);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
