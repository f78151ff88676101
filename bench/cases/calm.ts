import { execFileSync } from 'node:child_process';
import { positionBias, readLog } from '../../src/library/index.ts';
import { range } from '../../src/util/math.ts';
import { LIVE_WORLDS } from '../live.ts';
import { WORLDS } from '../truth.ts';
import { tool } from '../workload.ts';

/** A large log fails any test of significance, so calm worlds are checked at both sizes. */
const SEEDS_BY_SIZE = { 100_000: 5, 1_000_000: 1 };
const CALM = [
  ...['plain', 'still', 'heavy'].map((name) => [name, 'make-live.mjs', LIVE_WORLDS[name]]),
  ...Object.entries({ ...WORLDS, dbn: '--model dbn' }).map(([name, options]) => [name, 'make-world.mjs', options]),
];

for (const [sessions, seeds] of Object.entries(SEEDS_BY_SIZE)) {
  for (const [name, generator, options] of CALM) {
    const findings = [];
    for (const seed of range(seeds)) {
      const args = `${options} --sessions ${sessions} --seed ${seed + 11}`.trim().split(' ');
      const { checks } = positionBias(
        await readLog(execFileSync(process.execPath, [tool(generator), ...args], { maxBuffer: 2 ** 31 })),
      );
      const found = checks.filter(({ status }) => ['corrected', 'failed'].includes(status));
      findings.push(found.map(({ id, status }) => `${id} ${status}`).join(' and ') || 'nothing');
    }
    console.log(`${name}, ${sessions} sessions: ${findings.join(', ')}`);
  }
}
