import type { Vocabulary } from '../log/click-log.ts';
import { range } from '../util/math.ts';
import { priorEvidence, type FittedModel, type FittedTable } from './fitted.ts';
import { lastClickCell, type Table } from './model.ts';
import { tableSize } from './tables.ts';

/** For each query and pair of the new log, its number in the old one or -1; and how many pairs the old one had. */
export interface Renumbering {
  query: Int32Array;
  pair: Int32Array;
  oldPairs: number;
}

/** A fitted model for another log. New pairs get the prior's mean, and deeper ranks the values of the deepest. */
export function transfer(
  fitted: FittedModel,
  vocabulary: Vocabulary,
  { query, pair, oldPairs }: Renumbering,
): FittedModel {
  const { model } = fitted;
  const depth = Math.max(fitted.depth, vocabulary.depth);
  const deepest = fitted.depth - 1;
  const sourcesOf = (table: Table): ArrayLike<number> | undefined => {
    if (table.by === 'pair' || table.by === 'quotient') {
      if (!model.pages) return pair;
      const pagers = model.pages.perQuery ? query.map((old) => (old < 0 ? -1 : oldPairs + old)) : [oldPairs];
      const sources = new Int32Array(pair.length + pagers.length);
      sources.set(pair);
      sources.set(pagers, pair.length);
      return sources;
    }
    if (table.by === 'rank' || table.by === 'first-vertical')
      return range(depth).map((rank) => Math.min(rank, deepest));
    if (table.by === 'last-click') {
      // A deeper cell takes that of the deepest rank at the same distance from the click, as far as there is one.
      return range(depth).flatMap((rank) =>
        range(rank + 1).map((click) =>
          lastClickCell(
            Math.min(rank, deepest),
            click && Math.min(deepest, Math.max(1, click - Math.max(0, rank - deepest))),
          ),
        ),
      );
    }
    // Refuses a log without grades.
    if (table.by === 'grade') tableSize(model, table, vocabulary);
  };
  const tables = fitted.tables.map((table, index): FittedTable => {
    const sources = sourcesOf(model.tables[index]);
    if (!sources) return table;
    const sides = model.tables[index].layout ? 2 : 1;
    const moved = (values: ArrayLike<number>, unseen: number): Float64Array =>
      new Float64Array(sides * sources.length).map((_, entry) => {
        const source = sources[Math.floor(entry / sides)];
        return source < 0 ? unseen : values[sides * source + (entry % sides)];
      });
    const evidence = table.evidence && new Float32Array(moved(table.evidence, priorEvidence(table)));
    return { ...table, values: moved(table.values, table.prior.mean), evidence };
  });
  return { model, tables, depth };
}
