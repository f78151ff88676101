import { expect, test } from 'vitest';
import { fixture, lines, read, tsv } from './read.ts';

const LOG = lines(tsv('q', ['a', 'b'], [1, 0], '1'), tsv('q', ['a'], [0], '2'));
const LABELS = {
  'a table': lines('Query,URL,Relevance', 'q,a,2', 'q,z,1'),
  "Quepid's export": lines('query,docid,rating', 'q,a,2.0', 'q,z,1'),
  'grade names without a header': lines('q\ta\tUSEFUL', 'q\tz\tSPAM'),
  qrels: lines('q 0 a  2', 'q 0 z -1'),
};

test.each(Object.keys(LABELS))('labels as %s grade their pairs in every region', async (form) => {
  for (const reading of [read([LABELS[form], LOG]), read(LOG, { labels: LABELS[form] })]) {
    const { log, labels } = await reading;
    expect([[...log.vocabulary.pairGrade], labels]).toEqual([[2, NaN, 2], { read: 2, matched: 1 }]);
  }
});

test('labels alone, or a log given as labels, are refused', async () => {
  await expect(read(LABELS.qrels)).rejects.toThrow('holds editorial labels, but no clicks');
  await expect(read(LABELS['a table'])).rejects.toThrow('holds editorial labels, but no clicks');
  await expect(read(LOG, { test: LABELS.qrels })).rejects.toThrow('no test session');
  await expect(read(LOG, { labels: fixture('results.csv') })).rejects.toThrow('neither TREC qrels nor');
});

test('documents that are all names of grades are their own labels', async () => {
  const names = ['VITAL', 'RELEVANT_PLUS', '_404', 'USEFUL'];
  expect([...(await read(tsv('q', names, [1, 0, 0, 0]))).log.vocabulary.pairGrade]).toEqual([3, 1, 0, 2]);
  expect((await read(tsv('q', ['VITAL', 'a'], [1, 0]))).log.vocabulary.pairGrade).toBeNull();
});
