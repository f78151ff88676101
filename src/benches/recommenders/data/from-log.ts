import { predictor } from '../../../engine/predictor.ts';
import { fitModel } from '../../../fit/fit.ts';
import { documentText, queryText, regionOf, type ClickLog } from '../../../log/click-log.ts';
import { merge, select, take } from '../../../log/selection.ts';
import { parseModel } from '../../../models/parse.ts';
import { refuseTotals } from '../../../models/totals.ts';
import { InputError } from '../../../util/errors.ts';
import { formatCount } from '../../../util/text.ts';
import { Ids, type Interactions } from './interactions.ts';
import type { LogOptions } from './options.ts';

const MAX_SESSIONS = 2_000_000;

/**
 * Documents become items. A click is a rating of 1, and a result that was more likely examined than not, yet never
 * clicked by that user, a rating of 0. The rest was not seen, and says nothing.
 */
export async function interactionsFromLog(log: ClickLog, name: string, options: LogOptions): Promise<Interactions> {
  const bySession = options.logUsers === 'session';
  if (bySession) refuseTotals(log.vocabulary, 'Taking sessions as users');
  if (bySession && log.count.reduce((a, b) => a + b, 0) > MAX_SESSIONS) {
    throw new InputError(
      `At most ${formatCount(MAX_SESSIONS)} sessions can serve as users. Set the users to queries (--log-users query).`,
    );
  }
  const merged = take(log, merge(log, select(log.count), { features: false }), { features: false });
  const { fitted } = await fitModel(parseModel(options.clickModel), merged, {}, { intervals: false });
  const predict = predictor(fitted, log);
  const items = new Ids();
  const itemOfPair = new Int32Array(log.vocabulary.pairs).fill(-1);
  const users = new Map<string, Map<number, { rating: number; time: number }>>();
  let sessions = 0;
  for (let row = 0; row < log.rows; row++) {
    const { posterior } = predict(row);
    const [from, query] = [log.start[row], log.query[row]];
    for (let copy = 0; copy < (bySession ? log.count[row] : 1); copy++) {
      const region = log.regions.length > 1 ? ` (${regionOf(log, query)})` : '';
      const id = bySession ? String(++sessions) : queryText(log, query) + region;
      const own = users.get(id) ?? new Map();
      for (let at = from; at < log.start[row + 1]; at++) {
        if (!log.click[at] && posterior[at - from] <= 0.5) continue;
        const pair = log.pair[at];
        if (itemOfPair[pair] < 0) itemOfPair[pair] = items.indexOf(documentText(log, pair));
        if (!own.get(itemOfPair[pair])?.rating) own.set(itemOfPair[pair], { rating: log.click[at], time: at });
      }
      if (own.size) users.set(id, own);
    }
  }
  const events = [...users.values()].flatMap((own, user) =>
    [...own].map(([item, event]) => ({ user, item, ...event })),
  );
  if (!events.some(({ rating }) => rating)) throw new InputError('The log has no clicks to learn from.');
  return {
    name,
    userIds: [...users.keys()],
    itemIds: items.list,
    titles: items.list,
    user: Int32Array.from(events, ({ user }) => user),
    item: Int32Array.from(events, ({ item }) => item),
    rating: Float32Array.from(events, ({ rating }) => rating),
    time: Float64Array.from(events, ({ time }) => time),
    itemFeatures: null,
    userFeatures: null,
  };
}
