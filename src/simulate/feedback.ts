import { LogBuilder } from '../log/builder.ts';
import type { ClickLog } from '../log/click-log.ts';
import { range, sigmoid } from '../util/math.ts';
import { gaussian, seeded } from '../util/random.ts';
import { DAY } from '../util/text.ts';
import type { WorldOptions } from './world.ts';

export interface FeedbackOptions extends Pick<
  WorldOptions,
  'sessions' | 'queries' | 'depth' | 'positionBias' | 'seed' | 'queryName' | 'documentName'
> {
  /** The weight of a result's ln click rate in the ranker's score. */
  boost: number;
}

const DAYS = 14;
const FIRST_DAY = Date.UTC(2026, 2, 2);
const SKILL = 0.7;
/** The noise in the score from search to search. */
const JITTER = 0.2;
const FEEDBACK_STREAM = 9;

/** A log with times, of PBM's users and a ranker that boosts each result every night by its click rate so far. */
export function makeFeedbackLog(options: FeedbackOptions): ClickLog {
  const { sessions, depth, positionBias, boost, queryName = (query) => `query ${query + 1}` } = options;
  const random = seeded(options.seed, FEEDBACK_STREAM);
  const queries = range(options.queries).map((query) =>
    range(Math.ceil(1.4 * depth)).map((index) => {
      const quality = gaussian(random);
      const opinion = SKILL * quality + Math.sqrt(1 - SKILL ** 2) * gaussian(random);
      const name = options.documentName?.(query, index) ?? `document ${index + 1}`;
      return { name, attraction: sigmoid(quality - 1.8), opinion, lift: 0, shown: 0, clicks: 0 };
    }),
  );
  const time = new Float64Array(sessions).map(
    (_, session) => FIRST_DAY + Math.floor((DAYS * DAY * session) / sessions),
  );
  const builder = new LogBuilder();
  time.forEach((now, session) => {
    if (Math.floor(now / DAY) !== Math.floor(time[session - 1] / DAY))
      for (const own of queries.flat()) own.lift = boost * Math.log((own.clicks + 1) / (own.shown + 20));
    const query = Math.floor(random() ** 3 * queries.length);
    const shown = queries[query]
      .map((candidate) => ({ candidate, score: candidate.opinion + candidate.lift + JITTER * gaussian(random) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, depth)
      .map(({ candidate }) => candidate);
    const clicks = shown.map(({ attraction }, k) => Number(random() < attraction * (k + 1) ** -positionBias));
    shown.forEach((own, k) => Object.assign(own, { shown: own.shown + 1, clicks: own.clicks + clicks[k] }));
    builder.add({ query: queryName(query), documents: shown.map(({ name }) => name), clicks });
  });
  return { ...builder.finish(), context: { time, columns: [] } };
}
