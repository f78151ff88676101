// What the checks cost, beside the last release without them.
import { CLI, commandAt } from '../measure.ts';
import { commandOf, compare } from '../release.ts';
import { liveWorkload } from '../workload.ts';

const RELEASE = 'e78c9cc';

const earlier = commandOf(RELEASE);
const { path, ranking } = liveWorkload(1_000_000);
for (const args of [
  ['bias', path],
  ['evaluate', path, '--ranking', ranking],
]) {
  const command = (cli) => () => {
    const { seconds, megabytes } = commandAt(cli, args);
    return { seconds, megabytes };
  };
  await compare(`clicklab ${args[0]}`, { [RELEASE]: command(earlier), now: command(CLI) });
}
