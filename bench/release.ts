// Times the lab beside an earlier release, which is built from the repository's history.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { CLI } from './measure.ts';

const ROUNDS = 3;

/** The path of that release's command. It is built once. */
export function commandOf(release) {
  const folder = `.cache/release-${release}`;
  if (!existsSync(`${folder}/${CLI}`)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    execSync(`git archive ${release} | tar -x -C ${folder}`);
    symlinkSync(resolve('node_modules'), `${folder}/node_modules`, 'junction');
    execSync('npm run build:app', { cwd: folder });
  }
  return `${folder}/${CLI}`;
}

/** In turns, since a shared machine's speed drifts. Prints each figure's median, its range, and the speed against the first. */
export async function compare(title, contenders) {
  const runs = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++)
    for (const [name, measure] of Object.entries(contenders)) runs[name].push(await measure());
  const sorted = (name, figure) => runs[name].map((run) => run[figure]).sort((a, b) => a - b);
  const median = (name, figure) => sorted(name, figure)[ROUNDS >> 1];
  console.log(title);
  for (const name of Object.keys(runs)) {
    const figures = Object.keys(runs[name][0]).map((figure) => {
      const all = sorted(name, figure);
      return `${figure} ${median(name, figure).toFixed(1)} (${all[0].toFixed(1)} to ${all.at(-1).toFixed(1)})`;
    });
    const ratio = median(Object.keys(runs)[0], 'seconds') / median(name, 'seconds');
    console.log(`  ${name}: ${figures.join(', ')}; ${ratio.toFixed(2)} times as fast`);
  }
}
