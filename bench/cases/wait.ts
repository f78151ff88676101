// From file to verdict, beside an earlier release.
import { CLI, commandAt, fitInPage, SIX_MODELS, watchLongTasks, withLab } from '../measure.ts';
import { commandOf, compare } from '../release.ts';
import { shopWorkload } from '../workload.ts';

const RELEASE = 'b26c6fc';

const earlier = commandOf(RELEASE);
const path = await shopWorkload(1_000_000);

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
