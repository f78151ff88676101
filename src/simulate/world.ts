import { LogBuilder } from '../log/builder.ts';
import { documentText, queryText, type ClickLog } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import type { Model, Table } from '../models/model.ts';
import { parseModel } from '../models/parse.ts';
import { withParameters } from '../models/tables.ts';
import { range, sigmoid, standardDeviation } from '../util/math.ts';
import { gaussian, seeded, type Random } from '../util/random.ts';
import { drawClicks } from './simulate.ts';
import { distanceAt } from './usual-users.ts';

export interface WorldOptions {
  /** The id of the model that the users follow. */
  model: string;
  sessions: number;
  queries: number;
  /** Results per list, out of 40% more candidates. */
  depth: number;
  /** The correlation of the ranker's opinion of a document with its attraction. */
  skill: number;
  /** 0: a query always gets the same list, in the order of that opinion. 1: every list is in random order. */
  shuffle: number;
  /** Examination falls as rank to the power of minus this. */
  positionBias: number;
  /** The chance of reading on, in chain models. */
  continuation: number;
  /** Of the first part of a mixture. */
  firstWeight: number;
  /** Adds feature columns that determine attraction, and editorial grades. */
  features: boolean;
  seed: number;
  queryName?(query: number): string;
  documentName?(query: number, candidate: number): string;
}

const WORLD_DEFAULTS: WorldOptions = {
  model: 'dbn',
  sessions: 20_000,
  queries: 100,
  depth: 10,
  skill: 1,
  shuffle: 0.4,
  positionBias: 0.8,
  continuation: 0.85,
  firstWeight: 0.7,
  features: false,
  seed: 1,
};

/** A simulated log, and the model that made it. */
export interface World {
  log: ClickLog;
  truth: FittedModel;
}

interface Candidate {
  name: string;
  attraction: number;
  satisfaction: number;
  isVertical: boolean;
  features: number[];
}

const FEATURES = ['text_match', 'popularity', 'price', 'rating', 'freshness'];
const WORLD_STREAM = 7;
const OPINION_STREAM = 8;

export function makeWorld(given: Partial<WorldOptions> = {}): World {
  const options = { ...WORLD_DEFAULTS, ...given };
  const { depth, shuffle, features, queryName = (query) => `query ${query + 1}` } = options;
  const model = parseModel(options.model);
  const random = seeded(options.seed, WORLD_STREAM);
  const hasIntents = model.components.some(({ intent }) => intent);
  const hasVerticals = hasIntents || model.tables.some(({ by, layout }) => layout || by === 'first-vertical');
  const queries = range(options.queries).map((query) => ({
    name: queryName(query),
    intent: hasIntents ? 0.1 + 0.8 * random() : 0,
    candidates: range(Math.ceil(1.4 * depth)).map((index) => ({
      ...drawCandidate(random, features),
      name: options.documentName?.(query, index) ?? `document ${index + 1}`,
      isVertical: hasVerticals && index < 3,
    })),
  }));

  const opinions = opinionsOf(
    queries.flatMap(({ candidates }) => candidates),
    options,
  );

  const builder = new LogBuilder();
  if (features) builder.featureNames = FEATURES;
  const clicks = new Uint8Array(depth);
  for (let session = 0; session < options.sessions; session++) {
    // A few queries are frequent and most are rare.
    const { name, intent, candidates } = queries[Math.floor(random() ** 3 * queries.length)];
    const shown = candidates
      .map((candidate) => ({ candidate, score: (1 - shuffle) * opinions.get(candidate)! + shuffle * random() }))
      .sort((a, b) => b.score - a.score)
      .slice(0, depth)
      .map(({ candidate }) => candidate);
    builder.add({
      query: name,
      intent,
      clicks,
      documents: shown.map((candidate) => candidate.name),
      vertical: shown.map(({ isVertical }) => isVertical),
      features: features ? shown.flatMap((candidate) => candidate.features) : undefined,
      grades: features ? shown.map(({ attraction }) => Math.floor(5 * attraction)) : undefined,
    });
  }
  const log = builder.finish();

  const byName = new Map(queries.map(({ name, candidates }) => [name, candidates]));
  const { firstPair } = log.vocabulary;
  const pairs = range(log.vocabulary.queries).flatMap((query) => {
    const candidates = byName.get(queryText(log, query))!;
    return range(firstPair[query + 1] - firstPair[query]).map((offset) => {
      const name = documentText(log, firstPair[query] + offset);
      return candidates.find((candidate) => candidate.name === name)!;
    });
  });
  const truth = withParameters(model, log.vocabulary, (table, entry) => trueValue(model, table, entry, pairs, options));
  drawClicks(truth, log, options.seed);
  return { log, truth };
}

/** What the ranker thinks of each candidate, for good: attraction and noise, together as spread out as attraction. */
function opinionsOf(candidates: Candidate[], { skill, seed }: WorldOptions): Map<Candidate, number> {
  const random = seeded(seed, OPINION_STREAM);
  const noise = Math.sqrt(1 - skill ** 2) * standardDeviation(candidates.map(({ attraction }) => attraction));
  return new Map(candidates.map((candidate) => [candidate, skill * candidate.attraction + noise * gaussian(random)]));
}

function drawCandidate(
  random: Random,
  hasFeatures: boolean,
): Pick<Candidate, 'attraction' | 'satisfaction' | 'features'> {
  const satisfaction = 0.1 + 0.8 * random();
  if (!hasFeatures) return { attraction: 0.03 + 0.8 * random() ** 3, satisfaction, features: [] };
  const features = FEATURES.map(() => Math.round(100 * gaussian(random)) / 100);
  const [match, popularity, price, rating] = features;
  const score = -1.3 + match + 0.5 * popularity - 0.5 * Math.abs(price) + 0.6 * match * rating + 0.3 * gaussian(random);
  return { attraction: sigmoid(score), satisfaction, features };
}

function trueValue(model: Model, table: Table, place: number, pairs: Candidate[], options: WorldOptions): number {
  if (table.by === 'part') return options.firstWeight;
  const component = model.components.find(({ roles }) => Object.values(roles).includes(table.name))!;
  const { roles } = component;
  const entry = table.layout ? place >> 1 : place;
  const isVerticalLayout = table.layout !== undefined && place % 2 === 1;
  const candidate = table.by === 'pair' ? pairs[entry] : undefined;
  if (roles.attraction === table.name) {
    if (!candidate) return 0.2;
    return component.intent !== 'vertical'
      ? candidate.attraction
      : candidate.isVertical
        ? 0.7
        : 0.2 * candidate.attraction;
  }
  if (roles.satisfaction === table.name) return candidate?.satisfaction ?? 0.5;
  if (roles.exploration === table.name) return 0.5;
  if (roles.afterSkip === table.name) return options.continuation ** (isVerticalLayout ? 0.3 : 1);
  if (roles.afterUnsatisfied === table.name)
    return 0.7 * options.continuation * (table.by === 'rank' ? 0.95 ** entry : 1);
  if (roles.afterSatisfied === table.name) return 0.25 * options.continuation;
  return (
    (roles.attraction === 1 ? 0.4 : 1) *
    distanceAt(table, entry) ** (-options.positionBias * (isVerticalLayout ? 0.3 : 1))
  );
}
