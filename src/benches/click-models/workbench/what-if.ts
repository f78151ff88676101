import { predictor } from '../../../engine/predictor.ts';
import type { ClickLog, Sessions } from '../../../log/click-log.ts';
import { documentName, type DocumentName } from '../../../log/names.ts';
import { rowRange } from '../../../log/selection.ts';
import type { FittedModel } from '../../../models/fitted.ts';
import { gather } from '../../../util/arrays.ts';
import { range } from '../../../util/math.ts';

export interface WhatIf {
  /** The query's most frequent list, as it was shown. */
  results: (DocumentName & { isVertical: boolean })[];
  /** For each model, the chance of a click at each place. */
  clicks: { before: number[]; after: number[] }[];
}

function usualList(sessions: Sessions, query: number): Sessions {
  const lists = new Map<string, { row: number; count: number }>();
  for (let row = sessions.query.indexOf(query); row >= 0 && sessions.query[row] === query; row++) {
    const key = sessions.pair.subarray(sessions.start[row], sessions.start[row + 1]).join();
    lists.set(key, { row, count: (lists.get(key)?.count ?? 0) + sessions.count[row] });
  }
  const { row } = [...lists.values()].reduce((best, list) => (list.count > best.count ? list : best));
  return rowRange(sessions, row, row + 1);
}

/** What models expect if a query's usual list is put in another order: places in that list, from the top down. */
export function whatIf(
  log: ClickLog,
  sessions: Sessions,
  query: number,
  models: FittedModel[],
  order?: number[],
): WhatIf {
  const list = usualList(sessions, query);
  const places = order ?? range(list.pair.length);
  const width = list.features.length / list.pair.length;
  const features = gather(
    list.features,
    places.flatMap((place) => range(width).map((column) => place * width + column)),
  );
  const reordered = { ...list, pair: gather(list.pair, places), vertical: gather(list.vertical, places), features };
  const chances = (fitted: FittedModel, shown: Sessions): number[] => [
    ...predictor(fitted, shown)(0).unconditional.subarray(0, places.length),
  ];
  return {
    results: Array.from(list.pair, (pair, k) => ({
      ...documentName(log, pair),
      isVertical: list.vertical[k] === 1,
    })),
    clicks: models.map((fitted) => ({ before: chances(fitted, list), after: chances(fitted, reordered) })),
  };
}
