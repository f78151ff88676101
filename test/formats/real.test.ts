import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { REPEATED_DOCUMENT, UNSHOWN_CLICK } from '../../src/log/report.ts';
import { statisticsOf } from '../../src/log/statistics.ts';
import { hasShared, shared } from '../shared.ts';
import { read } from './read.ts';

const published = (name) => readFileSync(shared(`data/formats/${name}`));

// The expected counts are those that come with the data.
describe.skipIf(!hasShared)('files as they were published', () => {
  test.each(['click_log_sample.tsv', 'click_log_sample_extended_format.tsv'])('%s has its counts', async (name) => {
    const { log, oddities } = await read(published(name));
    expect(statisticsOf(log)).toMatchObject({ sessions: 3, queries: 3, pairs: 30, clicks: 4 });
    expect(oddities).toEqual([]);
  });

  test("NAVER's log has its counts and oddities, and nearly all its pairs have a label", async () => {
    const labelFile = readFileSync(shared('data/clicks/clara2.labels.tsv'));
    const { log, report } = await read([published('clara2.relpred.tsv'), labelFile]);
    expect(statisticsOf(log)).toMatchObject({ sessions: 31_564, queries: 1951, pairs: 41_073, clicks: 9328 });
    expect(report).toMatchObject({ [UNSHOWN_CLICK]: 720, [REPEATED_DOCUMENT]: 90 });
    expect(log.vocabulary.pairGrade.filter((grade) => grade >= 0).length).toBeGreaterThan(41_000);
  });

  test("Expedia's table is read with a doubt about its query, and without its outcomes as features", async () => {
    const { log, table } = await read(published('expedia.csv'));
    expect(statisticsOf(log)).toMatchObject({ sessions: 263, clicks: 300 });
    expect(table.safe).toBe(false);
    expect(table.features).toContain('price_usd');
    expect(table.features.filter((name) => /_id$|^booking|gross|position/.test(name))).toEqual([]);
    const chosen = await read(published('expedia.csv'), { columns: { query: 'srch_destination_id' } });
    expect([statisticsOf(chosen.log).queries, chosen.table.safe]).toEqual([245, true]);
  });

  test('every click of the UBI file is either in the log or in the report', async () => {
    const { log, actions, oddities } = await read(published('ubi.ndjson'));
    expect(actions).toContainEqual({ name: 'click', count: 287, counted: true });
    const dropped = oddities.filter(({ kind }) => /^(repeated )?clicks.*(left out|counted once)$/.test(kind));
    expect(dropped.reduce((clicks, { count }) => clicks + count, statisticsOf(log).clicks)).toBe(287);
  });

  test("pyClickModels' toy file is read", async () => {
    expect(await read(published('pyclickmodels.json.gz'))).toMatchObject({ format: 'pyclickmodels', oddities: [] });
  });
});
