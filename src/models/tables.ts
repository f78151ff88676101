import type { Sessions, Vocabulary } from '../log/click-log.ts';
import { indices } from '../util/arrays.ts';
import { InputError } from '../util/errors.ts';
import type { FittedModel } from './fitted.ts';
import { isNetwork, lastClickCell, type Model, type Table } from './model.ts';

export const TOP_GRADE = 30;

/** The entry of a by-grade table: 0 for a pair without a grade, else 1 + its rounded grade. */
export function gradeEntry(grade: number): number {
  return grade >= 0 ? 1 + Math.min(TOP_GRADE, Math.round(grade)) : 0;
}

/** How many entries a table needs for a log. A network has none of its own. */
export function tableSize(model: Model, { by, layout }: Table, vocabulary: Vocabulary, compression = 1): number {
  const { pairs, queries, depth, pairGrade } = vocabulary;
  const entries = (): number => {
    switch (by) {
      case 'global':
        return 1;
      case 'rank':
      case 'first-vertical':
        return depth;
      case 'last-click':
        return lastClickCell(depth, 0);
      case 'pair':
      case 'quotient':
        return pairs + (model.pages ? (model.pages.perQuery ? queries : 1) : 0);
      case 'hashed':
        return Math.ceil(pairs / compression);
      case 'part':
        return model.parts.length - 1;
      case 'grade':
        if (!pairGrade) throw new InputError(`${model.label} needs relevance grades. Add a file of labels to the log.`);
        return 1 + pairGrade.reduce((top, grade) => Math.max(top, gradeEntry(grade)), 0);
      default:
        return 0;
    }
  };
  return entries() * (layout ? 2 : 1);
}

/** The entry that holds a pair's value, in a table that is by pair, hashed or by grade. */
export function pairEntry({ by }: Table, size: number, { pairHash, pairGrade }: Vocabulary, pair: number): number {
  if (by === 'hashed') return (pairHash[pair] >>> 0) % size;
  if (by !== 'grade') return pair;
  const entry = gradeEntry(pairGrade?.[pair] ?? NaN);
  return entry < size ? entry : 0;
}

/**
 * The entry that each result reads, as if there were no click above it in its row. Null if all read entry 0.
 * The array may be the log's own, so it must not be changed.
 */
export function entriesOf(table: Table, size: number, sessions: Sessions): Int32Array | null {
  const { by, layout } = table;
  const { rows, start, pair, rank, vertical, clickAbove, vocabulary } = sessions;
  if (by === 'global' && !layout) return null;
  if (by === 'pair' || by === 'quotient') return pair;
  if (isNetwork(by)) return indices(pair.length);
  const entries = new Int32Array(pair.length);
  if (by === 'hashed' || by === 'grade') return pair.map((id) => pairEntry(table, size, vocabulary, id));
  // Not `set`, which is slow from shared memory.
  if (by === 'rank') widen(rank, entries);
  if (by === 'last-click') {
    // Without them, every result would seem to have had no click above it.
    if (vocabulary.hasClicksAbove && !clickAbove) throw new Error('The totals have lost their latest clicks.');
    for (let i = 0; i < entries.length; i++) entries[i] = lastClickCell(rank[i], clickAbove ? clickAbove[i] : 0);
  }
  for (let row = 0; row < rows && (layout || by === 'first-vertical'); row++) {
    const [from, to] = [start[row], start[row + 1]];
    if (by === 'first-vertical') {
      const first = vertical.subarray(from, to).indexOf(1);
      if (first >= 0) entries.fill(rank[from + first], from, to);
    }
    for (let i = from; i < to && layout; i++) {
      entries[i] = 2 * entries[i] + (layout === 'own' ? vertical[i] : i + 1 < to ? vertical[i + 1] : 0);
    }
  }
  return entries;
}

function widen(from: Uint16Array, into: Int32Array): void {
  for (let i = 0; i < from.length; i++) into[i] = from[i];
}

/** Values for a table from a shorter list, whose last one repeats. */
export function filled(size: number, values: ArrayLike<number>): Float64Array {
  return new Float64Array(size).map((_, entry) => values[Math.min(entry, values.length - 1)]);
}

/** A model with parameters set by hand. `valueOf` is asked for each entry of each table that is not fixed. */
export function withParameters(
  model: Model,
  vocabulary: Vocabulary,
  valueOf: (table: Table, entry: number) => number,
): FittedModel {
  const tables = model.tables.map((table) => {
    const size = tableSize(model, table, vocabulary);
    const values = table.fixed
      ? filled(size, table.fixed)
      : new Float64Array(size).map((_, entry) => valueOf(table, entry));
    return { values, prior: { mean: 0.5, strength: 2 } };
  });
  return { model, tables, depth: vocabulary.depth };
}
