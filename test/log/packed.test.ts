import { expect, test } from 'vitest';
import { buildLog } from '../../src/log/builder.ts';
import { packAway } from '../../src/log/packed.ts';
import { range } from '../../src/util/math.ts';

test('a log that was packed away reads as before, with gaps and with many documents', () => {
  const sessions = range(120).map((k) => ({
    query: `q${k % 2}`,
    documents: [`a${k}`, 'b', `c${k}`, `d${k}`],
    ranks: k % 7 ? undefined : [1, 2, 5, 999],
    clicks: [k % 3, 0, 1, k % 2],
  }));
  const log = buildLog(sessions);
  for (const column of ['rank', 'click']) {
    packAway(log);
    packAway(log);
    expect(Object.getOwnPropertyDescriptor(log, 'pair').value).toBeUndefined();
    expect(log[column]).toEqual(buildLog(sessions)[column]);
    expect({ ...log }).toEqual(buildLog(sessions));
  }
});
