import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { CLI, commandAt } from '../measure.ts';
import { SCRATCH, tool, workload } from '../workload.ts';

const path = await workload(1_000_000);
// Its own test file, so that all the million sessions are trained on.
const args = [
  'fit',
  path,
  '--test',
  await workload(1000),
  '--models',
  'dbn',
  '--method',
  'classic',
  '--iterations',
  '50',
];
const program = join(SCRATCH, 'pass-limit');
execFileSync('cc', ['-O3', '-march=native', tool('pass-limit.c'), '-lm', '-o', program]);

// On one core each, in turns, and the best of each, since a shared machine's speed drifts.
let [seconds, limit] = [Infinity, Infinity];
for (let round = 0; round < 4; round++) {
  seconds = Math.min(seconds, commandAt(CLI, args, { CLICKLAB_THREADS: '1' }).models[0].fitSeconds / 50);
  limit = Math.min(limit, Number(execFileSync(program)));
}
console.log(`One classic DBN iteration over 1,000,000 sessions: ${(1000 * seconds).toFixed(1)} ms`);
console.log(`The core of that pass in C: ${(1000 * limit).toFixed(1)} ms. Ratio: ${(seconds / limit).toFixed(2)}`);
