// From file to verdict, beside an earlier release that is built from the repository's history.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { CLI, commandAt, fitInPage, SIX_MODELS, watchLongTasks, withLab } from '../measure.ts';
import { shopWorkload } from '../workload.ts';

const RELEASE = 'b26c6fc';
const ROUNDS = 3;

const folder = `.cache/release-${RELEASE}`;
const earlier = `${folder}/${CLI}`;
if (!existsSync(earlier)) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execSync(`git archive ${RELEASE} | tar -x -C ${folder}`);
  symlinkSync(resolve('node_modules'), `${folder}/node_modules`, 'junction');
  execSync('npm run build:app', { cwd: folder });
}
const path = await shopWorkload(1_000_000);

/** In turns, since a shared machine's speed drifts. Prints each figure's median, and its range. */
async function compare(title, contenders) {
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
    const ratio = median(RELEASE, 'seconds') / median(name, 'seconds');
    console.log(`  ${name}: ${figures.join(', ')}; ${ratio.toFixed(2)} times as fast`);
  }
}

const command = (cli, env) => () => {
  const { seconds, megabytes } = commandAt(cli, ['fit', path, '--models', SIX_MODELS], env);
  return { seconds, megabytes };
};
await compare('clicklab fit, six models', {
  [RELEASE]: command(earlier),
  now: command(CLI),
  'now, in one thread': command(CLI, { CLICKLAB_THREADS: '1' }),
});

const inPage = (cli) => () =>
  withLab(
    async (page, address) => {
      await page.goto(address);
      await page.getByText('Choose files').waitFor();
      const longTasks = await watchLongTasks(page);
      return { ...(await fitInPage(page, path)), longestTaskMs: Math.max(0, ...(await longTasks())) };
    },
    { cli },
  );
await compare('The page, ten models', { [RELEASE]: inPage(earlier), now: inPage(CLI) });
