import { cpuPass } from '../engine/cpu/pass.ts';
import { flatten } from '../engine/layout.ts';
import { unmergedProblemOf } from '../engine/problem.ts';
import type { Sessions } from '../log/click-log.ts';
import { rowRange } from '../log/selection.ts';
import { priorEvidence, type FittedModel } from '../models/fitted.ts';
import { isPairwise } from '../models/model.ts';
import { withPagers } from '../models/pages.ts';
import { entriesOf } from '../models/tables.ts';
import { gather } from '../util/arrays.ts';
import type { Outcome } from './options.ts';
import { weighPairs } from './ranker/table.ts';

const CHUNK_ROWS = 2000;

/**
 * The effective trials and successes behind each value of the tables that describe pairs, side by side.
 *
 * Expected counts treat hidden coins as seen, and so overstate what is known. Take instead the successes S and
 * failures F for which p^S (1 - p)^F has the slope and curvature of the real likelihood. That is linear in p for each
 * result, so with d = successes - trials × p there, S + F = Σ d (d + p) / (1 - p) + d (d - 1 + p) / p.
 * For a coin that was seen, this is exactly its number of trials.
 */
export function effectiveCounts({ model, tables, depth }: FittedModel, train: Sessions): Float64Array[] {
  const isWeighed = model.tables.map(({ by }) => isPairwise(by) || by === 'grade');
  const effective = tables.map(({ values }, table) => new Float64Array(isWeighed[table] ? 2 * values.length : 0));
  if (!isWeighed.includes(true)) return effective;
  // The same model with an entry for each result, so that one pass gives the counts result by result.
  const spread = {
    ...model,
    pages: undefined,
    tables: model.tables.map((table, index) => (isWeighed[index] ? { ...table, by: 'pair' as const } : table)),
  };

  for (let from = 0; from < train.rows; from += CHUNK_ROWS) {
    const chunk = withPagers(model, rowRange(train, from, Math.min(train.rows, from + CHUNK_ROWS)));
    const entries = tables.map(({ values }, index) =>
      isWeighed[index] ? entriesOf(model.tables[index], values.length, chunk) : null,
    );
    const spreadTables = tables.map((table, index) =>
      entries[index] ? { ...table, values: gather(table.values, entries[index]) } : table,
    );
    const pair = new Int32Array(chunk.pair.length);
    for (let i = 0; i < pair.length; i++) pair[i] = i;
    const single = { ...chunk, pair, count: new Float64Array(chunk.rows).fill(1) };
    const { layout, vector } = flatten({ model: spread, tables: spreadTables, depth }, single);
    const counts = new Float64Array(2 * layout.size);
    cpuPass(unmergedProblemOf(layout, single))(vector, counts);

    entries.forEach((entry, table) => {
      const [total, { offset }] = [effective[table], layout.segments[table]];
      for (let row = 0; entry && row < chunk.rows; row++) {
        for (let i = chunk.start[row]; i < chunk.start[row + 1]; i++) {
          const p = vector[offset + i];
          const d = counts[2 * (offset + i) + 1] - counts[2 * (offset + i)] * p;
          if (d === 0) continue;
          const trials = (d * (d + 2 * p - 1)) / (p * (1 - p));
          total[2 * entry[i]] += chunk.count[row] * trials;
          total[2 * entry[i] + 1] += chunk.count[row] * (d + trials * p);
        }
      }
    });
  }
  effective.forEach((counts, table) => {
    // Hidden coins can add up to fewer than no trials. Then the slope alone is kept.
    for (let at = 0; at < counts.length; at += 2) {
      if (counts[at] >= 0) continue;
      counts[at + 1] -= counts[at] * tables[table].values[at / 2];
      counts[at] = 0;
    }
  });
  return effective;
}

/** Gives the tables that describe pairs their evidence. */
export function weighEvidence(fitted: FittedModel, train: Sessions, learned: Outcome['learned']): void {
  effectiveCounts(fitted, train).forEach((counts, index) => {
    if (!counts.length) return;
    const table = fitted.tables[index];
    table.evidence = new Float32Array(table.values.length).map((_, entry) => counts[2 * entry] + priorEvidence(table));
    if (!learned?.[index]) return;
    table.ownShare = new Float32Array(table.values.length);
    weighPairs(learned[index], train, counts, table);
  });
}
