import { expect, test } from 'vitest';
import { runCommand } from '../../src/cli/command.ts';
import { READ_FLAGS, readOptionsFrom } from '../../src/cli/read-flags.ts';

async function optionsOf(line) {
  let options;
  const run = async (args) => void (options = await readOptionsFrom(args));
  await runCommand('inspect', '', { usage: 'FILE', flags: READ_FLAGS, run }, line.split(' '));
  return options;
}

test('the flags give the same options as the page', async () => {
  const line = '--query-column 2 --rank-column none --delimiter tab --header no --first-rank 0 --feature-columns a,b';
  expect(await optionsOf(`${line} --region 7`)).toEqual({
    columns: { query: '2', rank: null },
    delimiter: '\t',
    header: false,
    firstRank: 0,
    features: ['a', 'b'],
    regions: { only: '7' },
  });
  expect(await optionsOf('--pool-regions --feature-columns none')).toMatchObject({ regions: 'pool', features: [] });
});

test('flags that contradict each other or have no such value are refused', async () => {
  await expect(optionsOf('--pool-regions --region 7')).rejects.toThrow('not both');
  await expect(optionsOf('--header maybe')).rejects.toThrow('--header must be one of yes, no');
});
