import { InputError, quoted } from '../../util/errors.ts';
import { csvLine } from './csv.ts';
import type { Export, Watch } from './export.ts';

/** Results that a learner compares with each other. */
export interface Group {
  /** `position` counts from 0, and `about` names the document and the query. */
  rows: { label: number; features: ArrayLike<number>; position?: number; about(): [string, string] }[];
  weight?: number;
}

export interface TrainingData {
  /** Read once for each file. */
  groups: Iterable<Group>;
  featureNames: string[];
  hasPositions?: boolean;
  hasWeights?: boolean;
}

export const LEARNERS = { lightgbm: 'LightGBM', xgboost: 'XGBoost', ranklib: 'RankLib' };
export type Learner = keyof typeof LEARNERS;

/** Seven digits are all that a feature has. */
const short = (value: number): number => Number(value.toPrecision(7));

/** Zeros are written out, since one learner reads a gap as 0 and another as missing. */
function entries(features: ArrayLike<number>, first: number, missing: string): string {
  return Array.from(features, (value, at) => ` ${at + first}:${Number.isFinite(value) ? short(value) : missing}`).join(
    '',
  );
}

function* eachOf<T>(items: Iterable<T>, text: (item: T, number: number) => string): Generator<string> {
  let number = 0;
  for (const item of items) yield text(item, ++number);
}

function* headed(header: string, lines: Iterable<string>): Generator<string> {
  yield header;
  yield* lines;
}

/** XGBoost refuses [, ] and < in a name, and a name that comes twice. A name that is fine stays. */
function namesForXgboost(names: string[], watch: Watch): string[] {
  const own = ['qid', 'label', 'group_weight'];
  const taken = new Set([...own, ...names]);
  return names.map((given, at) => {
    const allowed = given.replaceAll('[', '(').replaceAll(']', ')').replaceAll('<', '_lt_');
    if (allowed === given && !own.includes(given) && names.indexOf(given) === at) return watch.exact(given);
    let name = allowed;
    for (let copy = 2; taken.has(name); copy++) name = `${allowed}_${copy}`;
    taken.add(name);
    watch.say(`For XGBoost, the feature ${quoted(given)} is named ${quoted(name)}.`);
    return watch.exact(name);
  });
}

export function checkFeatures({ length }: string[], learner: Learner): void {
  if (length) return;
  throw new InputError(
    `${LEARNERS[learner]} learns from features, and the log has none. Export a row per result with columns of numbers, such as a text score and a price.`,
  );
}

export function writeTraining(learner: Learner, data: TrainingData, watch: Watch): Pick<Export, 'chunks' | 'beside'> {
  const { groups, featureNames, hasPositions, hasWeights } = data;
  const lines = (text: (row: Group['rows'][number], qid: number, group: Group) => string): Generator<string> =>
    eachOf(groups, (group, qid) => group.rows.map((row) => text(row, qid, group)).join(''));
  if (learner === 'ranklib') {
    const chunks = lines(({ label, features, about }, qid) => {
      const [id, query] = about();
      if (Array.from(features).some(Number.isNaN))
        watch.note('had a missing feature, now 0, since RankLib knows no gaps', id);
      return `${label} qid:${qid}${entries(features, 1, '0')} # ${watch.withoutSpaces(id)} ${watch.inline(query)}\n`;
    });
    return { chunks };
  }
  checkFeatures(featureNames, learner);
  if (learner === 'xgboost') {
    const own = ['qid', 'label', ...(hasWeights ? ['group_weight'] : [])];
    const header = csvLine([...own, ...namesForXgboost(featureNames, watch)], { exact: true });
    const rows = lines(({ label, features }, qid, { weight }) =>
      csvLine([qid, label, ...(hasWeights ? [short(weight!)] : []), ...Array.from(features, short)]),
    );
    return { chunks: headed(header, rows) };
  }
  return {
    chunks: lines(({ label, features }) => `${label}${entries(features, 0, 'nan')}\n`),
    beside: {
      query: eachOf(groups, ({ rows }) => `${rows.length}\n`),
      ...(hasPositions && { position: lines(({ position }) => `${position}\n`) }),
      features: featureNames.map((name) => `${watch.inline(name)}\n`),
    },
  };
}
