import type { Sessions } from '../log/click-log.ts';
import type { Model } from './model.ts';

/** "Next page" items are numbered after the log's own pairs. */
export function isPager({ pair, vocabulary }: Sessions, result: number): boolean {
  return pair[result] >= vocabulary.pairs;
}

/** For models that see pages: puts a "next page" item after each full page, clicked if the list goes on. */
export function withPagers({ pages }: Model, sessions: Sessions): Sessions {
  if (!pages) return sessions;
  const { rows, start, rank } = sessions;
  const endsPage = (i: number, end: number): boolean =>
    Math.floor((i + 1 < end ? rank[i + 1] : rank[i] + 1) / pages.size) > Math.floor(rank[i] / pages.size);
  let results = rank.length;
  for (let row = 0; row < rows; row++) {
    for (let i = start[row]; i < start[row + 1]; i++) if (endsPage(i, start[row + 1])) results++;
  }
  const paged: Sessions = {
    ...sessions,
    start: new Int32Array(rows + 1),
    pair: new Int32Array(results),
    rank: new Uint16Array(results),
    click: new Uint8Array(results),
    vertical: new Uint8Array(results),
    features: new Float32Array(0),
  };
  for (let row = 0, to = 0; row < rows; row++) {
    const end = start[row + 1];
    for (let i = start[row]; i < end; i++) {
      paged.pair[to] = sessions.pair[i];
      paged.rank[to] = rank[i];
      paged.click[to++] = sessions.click[i];
      if (!endsPage(i, end)) continue;
      paged.pair[to] = sessions.vocabulary.pairs + (pages.perQuery ? sessions.query[row] : 0);
      paged.rank[to] = rank[i];
      paged.click[to++] = Number(i + 1 < end);
    }
    paged.start[row + 1] = to;
  }
  return paged;
}
