import { cpuPass } from '../engine/cpu/pass.ts';
import { flatten } from '../engine/layout.ts';
import { unmergedProblemOf } from '../engine/problem.ts';
import type { Sessions } from '../log/click-log.ts';
import { rowRange } from '../log/selection.ts';
import { priorEvidence, type FittedModel } from '../models/fitted.ts';
import { isPairwise } from '../models/model.ts';
import { withPagers } from '../models/pages.ts';
import { entriesOf } from '../models/tables.ts';
import { gather, indices } from '../util/arrays.ts';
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
    const pair = indices(chunk.pair.length);
    const single = { ...chunk, pair, count: new Float64Array(chunk.rows).fill(1) };
    const { layout, vector } = flatten({ model: spread, tables: spreadTables, depth }, single);
    const counts = new Float64Array(2 * layout.size);
    cpuPass(unmergedProblemOf(layout, single))(vector, counts);

    entries.forEach((entry, table) => {
      if (!entry) return;
      const { offset } = layout.segments[table];
      addEffective(
        chunk.start,
        chunk.count,
        entry,
        vector.subarray(offset),
        counts.subarray(2 * offset),
        effective[table],
      );
    });
  }
  effective.forEach((counts, table) => dropNegative(counts, tables[table].values));
  return effective;
}

/** `p` and `counts` are by result, and `total` by entry. */
function addEffective(
  start: Int32Array,
  weight: Float64Array,
  entry: Int32Array,
  p: Float64Array,
  counts: Float64Array,
  total: Float64Array,
): void {
  for (let row = 0; row < weight.length; row++) {
    for (let i = start[row], end = start[row + 1]; i < end; i++) {
      const d = counts[2 * i + 1] - counts[2 * i] * p[i];
      if (d === 0) continue;
      const trials = (d * (d + 2 * p[i] - 1)) / (p[i] * (1 - p[i]));
      total[2 * entry[i]] += weight[row] * trials;
      total[2 * entry[i] + 1] += weight[row] * (d + trials * p[i]);
    }
  }
}

/** Hidden coins can add up to fewer than no trials. Then the slope alone is kept. */
function dropNegative(counts: Float64Array, values: Float64Array): void {
  for (let at = 0; at < counts.length; at += 2) {
    if (counts[at] >= 0) continue;
    counts[at + 1] -= counts[at] * values[at / 2];
    counts[at] = 0;
  }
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
