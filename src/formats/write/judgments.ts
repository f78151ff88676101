import type { Interval } from '../../evaluate/relevance.ts';
import { rounded, sum } from '../../util/math.ts';
import { counted, formatCount, formatPercent } from '../../util/text.ts';
import { csvLine } from './csv.ts';
import { Watch, type Export } from './export.ts';
import { writeTraining, type Group, type Learner } from './training.ts';

export interface Judgment {
  document: string;
  title?: string;
  rating: number;
  impressions: number;
  clicks: number;
  ownShare: number;
  /** These two are worked out only when asked for. */
  intervals(): Record<'relevance' | 'attraction', Interval> & { outcome?: Interval };
  features(): ArrayLike<number>;
}

export interface JudgedQuery {
  query: string;
  sessions: number;
  /** The best first. */
  judgments: Judgment[];
}

/** Some formats read them more than once. */
type Queries = Iterable<JudgedQuery>;

/** What the log has beside its clicks. */
export interface Extras {
  featureNames: string[];
  hasTitles?: boolean;
  hasOutcome?: boolean;
}

type Written = Generator<string> | Pick<Export, 'chunks' | 'beside'>;

interface JudgmentFormat {
  label: string;
  file: string;
  /** For tools that take whole grades only: how raw ratings are cut. */
  grading?: 'equal' | 'quantiles';
  /** What goes wrong with raw ratings. */
  ifRaw?: string;
  write(queries: Queries, watch: Watch, extras: Extras): Written;
}

function* numbered(queries: Queries): Generator<JudgedQuery & { id: number }> {
  let id = 0;
  for (const query of queries) yield { ...query, id: ++id };
}

function* ratingsCsv(queries: Queries, watch: Watch): Generator<string> {
  yield 'query,docid,rating\n';
  for (const { query, judgments } of queries) {
    for (const { document, rating } of judgments)
      yield csvLine([watch.exact(query), watch.exact(document), rating], { exact: true });
  }
}

/** A list is one document of an index, which allows this many nested objects. Queries are counted as such too. */
const WORKBENCH_OBJECTS = 10_000;
const OWN_THRESHOLD =
  "For precision and MAP, the Workbench takes as relevant about the top tenth of each query's ratings, or in releases " +
  'before February 2026 any above 0. To draw that line yourself, give one threshold (--grading thresholds --thresholds 0.15).';

/** In their own order if one list holds them all; else the queries with the most sessions first. */
function workbenchLists(queries: Queries): JudgedQuery[][] {
  const all = [...queries].map((query) => ({ ...query, judgments: query.judgments.slice(0, WORKBENCH_OBJECTS - 1) }));
  const sizeOf = ({ judgments }: JudgedQuery): number => judgments.length + 1;
  if (sum(all.map(sizeOf)) > WORKBENCH_OBJECTS) all.sort((a, b) => b.sessions - a.sessions);
  const lists: JudgedQuery[][] = [];
  let room = 0;
  for (const query of all) {
    if (sizeOf(query) > room) room = lists.push([]) && WORKBENCH_OBJECTS;
    room -= sizeOf(query);
    lists.at(-1)!.push(query);
  }
  return lists;
}

function workbenchBody(name: string, queries: JudgedQuery[], between: string): string {
  const entries = queries.map(({ query, judgments }) => {
    const ratings = judgments.map(({ document, rating }) => ({ docId: document, rating: String(rating) }));
    return between + JSON.stringify({ query, ratings });
  });
  return `{"name":"${name}","type":"IMPORT_JUDGMENT","judgmentRatings":[${entries.join()}${between}]}\n`;
}

function training(learner: Learner): JudgmentFormat['write'] {
  return (queries, watch, { featureNames }) => {
    function* groups(): Generator<Group> {
      for (const { query, judgments } of queries) {
        yield {
          rows: judgments.map(({ document, rating, features }) => ({
            label: rating,
            features: features(),
            about: () => [document, query],
          })),
        };
      }
    }
    if (!featureNames.length)
      watch.say('The log has no feature columns, and RankLib trains nothing without them. Add yours after each qid.');
    return writeTraining(learner, { groups: { [Symbol.iterator]: groups }, featureNames }, watch);
  };
}

export const JUDGMENT_FORMATS = {
  quepid: { label: 'Quepid', file: 'judgments.quepid.csv', grading: 'quantiles', write: ratingsCsv },
  csv: {
    label: 'Plain CSV',
    file: 'judgments.csv',
    ifRaw: 'These ratings are fractions, which Quepid cuts to 0. For Quepid, take its own format (--to quepid).',
    write: ratingsCsv,
  },
  workbench: {
    label: 'Workbench, one list',
    file: 'judgments.json',
    ifRaw: OWN_THRESHOLD,
    *write(queries, watch) {
      const [first, ...rest] = workbenchLists(queries);
      const [kept, left] = [first, rest.flat()].map((some) => sum(some.map(({ sessions }) => sessions)));
      if (rest.length) {
        watch.say(
          `A Workbench list holds at most ${formatCount(WORKBENCH_OBJECTS)} ratings, so this one has the ${counted(first.length, 'query', 'queries')} with the most traffic: ` +
            `${formatPercent(kept / (kept + left), 0)} of the sessions. All of them take ${rest.length + 1} lists (--to workbench-lists).`,
        );
      }
      yield workbenchBody('Click Lab judgments', first, '\n');
    },
  },
  'workbench-lists': {
    label: 'Workbench, all lists',
    file: 'judgments.jsonl',
    ifRaw: OWN_THRESHOLD,
    *write(queries) {
      for (const [place, list] of workbenchLists(queries).entries())
        yield workbenchBody(`Click Lab judgments ${place + 1}`, list, '');
    },
  },
  elasticsearch: {
    label: 'Elasticsearch LTR',
    file: 'judgments.tsv',
    grading: 'quantiles',
    *write(queries, watch) {
      // pandas reads a cell that starts with a quotation mark as quoted.
      const cell = (text: string): string =>
        watch.exact(watch.inline(text)).replace(/^".*/s, (all) => `"${all.replaceAll('"', '""')}"`);
      yield 'query_id\tquery\tdoc_id\tgrade\n';
      for (const { id, query, judgments } of numbered(queries)) {
        for (const { document, rating } of judgments) yield `${id}\t${cell(query)}\t${cell(document)}\t${rating}\n`;
      }
    },
  },
  qrels: {
    label: 'TREC qrels',
    file: 'judgments.qrels',
    grading: 'equal',
    *write(queries, watch) {
      for (const { id, judgments } of numbered(queries)) {
        for (const { document, rating } of judgments) yield `${id} 0 ${watch.withoutSpaces(document)} ${rating}\n`;
      }
    },
  },
  topics: {
    label: 'Query ids of the qrels',
    file: 'topics.tsv',
    *write(queries, watch) {
      for (const { id, query } of numbered(queries)) yield `${id}\t${watch.exact(watch.inline(query))}\n`;
    },
  },
  lightgbm: { label: 'LightGBM', file: 'judgments.lightgbm.txt', grading: 'quantiles', write: training('lightgbm') },
  xgboost: { label: 'XGBoost', file: 'judgments.xgboost.csv', grading: 'quantiles', write: training('xgboost') },
  ranklib: { label: 'RankLib', file: 'judgments.ranklib.txt', grading: 'quantiles', write: training('ranklib') },
  table: {
    label: 'Spreadsheet with intervals',
    file: 'judgments-with-intervals.csv',
    *write(queries, _, { hasTitles, hasOutcome }) {
      const more = `${hasOutcome ? ',outcome,outcome_low,outcome_high' : ''}${hasTitles ? ',title' : ''}`;
      yield `query,document,rating,impressions,clicks,relevance,relevance_low,relevance_high,attraction,attraction_low,attraction_high,own_share${more}\n`;
      const figures = (interval?: Interval): number[] =>
        interval ? [interval.value, interval.low, interval.high].map(rounded) : [];
      for (const { query, judgments } of queries) {
        for (const { document, title, rating, impressions, clicks, ownShare, intervals } of judgments) {
          const { relevance, attraction, outcome } = intervals();
          const cells = [
            query,
            document,
            rating,
            impressions,
            clicks,
            ...figures(relevance),
            ...figures(attraction),
            ownShare,
          ];
          yield csvLine([...cells, ...figures(outcome), ...(hasTitles ? [title] : [])]);
        }
      }
    },
  },
} satisfies Record<string, JudgmentFormat>;

export type JudgmentFormatId = keyof typeof JUDGMENT_FORMATS;

export const JUDGMENT_FORMAT_IDS = Object.keys(JUDGMENT_FORMATS) as JudgmentFormatId[];

/** RankLib's file without features is a judgment list, which scripts know with grades of equal width. */
export function needsOf(format: JudgmentFormatId, { featureNames }: Extras): Pick<JudgmentFormat, 'grading' | 'ifRaw'> {
  return format === 'ranklib' && !featureNames.length
    ? { grading: 'equal' }
    : (JUDGMENT_FORMATS[format] as JudgmentFormat);
}

export function writeJudgments(format: JudgmentFormatId, queries: Queries, extras: Extras): Export {
  const watch = new Watch();
  const { file, write }: JudgmentFormat = JUDGMENT_FORMATS[format];
  const written = write(queries, watch, extras);
  return { name: file, ...('chunks' in written ? written : { chunks: written }), warnings: watch.warnings };
}
