import { resultsVary } from '../../../evaluate/offline/availability.ts';
import { fixedLists, reorderedLists, sortedLists, type Proposal } from '../../../evaluate/offline/proposals.ts';
import { firstBytes, type Source } from '../../../formats/bytes/source.ts';
import { readRanking, searchKey, type Ranking } from '../../../formats/ranking.ts';
import { withoutPointZero } from '../../../formats/tables/cells.ts';
import { documentText, queryText, type Searches } from '../../../log/click-log.ts';
import { pairsOf, pairWithDocument } from '../../../log/dictionary.ts';
import { foldedQuery } from '../../../log/folding.ts';
import { describeOddity } from '../../../log/report.ts';
import { refuseTotals } from '../../../models/totals.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { sum } from '../../../util/math.ts';
import { counted, formatCount } from '../../../util/text.ts';
import type { CandidateOptions } from './candidate-options.ts';
import type { Study } from './study.ts';

/** A candidate in the terms of one log. */
export interface Matched extends Proposal {
  /** By query: whether the candidate ranks it. */
  isCovered: Uint8Array;
  notes: string[];
  /** Those whose results `pair` stands for. */
  sessions: Searches;
  /** Whether each search shows the ranking's results, or its own in the ranking's order. */
  results: 'replace' | 'reorder';
  /** By row, if the candidate ranks single searches: whether it ranks this one. */
  isRowCovered?: Uint8Array;
  /** It is a judgment list that names nothing but what this log shows, and so was most likely made from it. */
  isOwnJudgments?: boolean;
}

/** A ranking to be tested. */
export interface Candidate {
  needsFeatures: boolean;
  match(study: Study, results: CandidateOptions['results']): Promise<Matched>;
}

export async function isSavedRanker(source: Source): Promise<boolean> {
  return /^\W*"format"\s*:\s*"clicklab-ranker"/.test(new TextDecoder().decode(await firstBytes(source, 200)));
}

/** A table, a TREC run with or without its topics, or a ranker that the Rankers bench saved. */
export async function readCandidate(sources: Source[], encoding?: string): Promise<Candidate> {
  if (sources.length === 1 && (await isSavedRanker(sources[0]))) return rankerCandidate(sources[0]);
  const ranking = await readRanking(sources, encoding);
  return {
    needsFeatures: false,
    match: async (study, results) => matchSearches(ranking, study, results) ?? matchRanking(ranking, study, results),
  };
}

/** `scores` has one for each result. */
function byScores(sessions: Searches, scores: Float64Array): Omit<Matched, 'isCovered' | 'notes'> {
  return {
    pair: sortedLists(sessions, scores),
    isBySearch: true,
    newQueries: [],
    newDocuments: [],
    sessions,
    results: 'reorder',
  };
}

function rankerCandidate(source: Source): Candidate {
  return {
    needsFeatures: true,
    async match({ sessions }) {
      refuseTotals(sessions.vocabulary, 'A ranker');
      const scores = await (await import('../../rankers/public.ts')).scoreResults(source, sessions);
      const isCovered = new Uint8Array(sessions.vocabulary.queries).fill(1);
      const notes = ['The ranker reorders the results of each logged list, and adds none.'];
      return { ...byScores(sessions, scores), isCovered, notes };
    },
  };
}

/** As pandas and our own qrels may have rewritten it. */
function spellingsOf(document: string): string[] {
  return [document, withoutPointZero(document), document.replace(/%(20|25|09)/g, decodeURIComponent)];
}

/** A query has its list in every region. It is found by its text, or else in any letter case and spacing. */
function matchRanking(
  { lists, oddities, isJudgments, whyNotByQuery }: Ranking,
  { log, sessions, users, slots }: Study,
  results: CandidateOptions['results'],
): Matched {
  if (whyNotByQuery) throw new InputError(whyNotByQuery);
  const { queries, pairs, depth, isTotals } = sessions.vocabulary;
  if (results === 'reorder') refuseTotals(sessions.vocabulary, 'Reordering each search');
  const adapts = users.rankerAdapts && !isTotals;
  const reorders = results === 'auto' ? !users.isScrolled && (adapts || resultsVary(sessions)) : results === 'reorder';
  const folded = new Map([...lists].map(([query, list]) => [foldedQuery(query), list]));
  const isCovered = new Uint8Array(queries);
  const [newQueries, newDocuments]: number[][] = [[], []];
  const unknownDocuments = new Map<string, number>();
  const used = new Set<string[]>();
  let known = 0;
  const addPair = (query: number, document: string): number => {
    const elsewhere = pairWithDocument(log, document);
    const pair = pairs + newQueries.push(query) - 1;
    if (elsewhere < 0 && !unknownDocuments.has(document)) unknownDocuments.set(document, pair);
    newDocuments.push(unknownDocuments.get(document) ?? elsewhere);
    return pair;
  };
  const listOf = (query: number): number[] | undefined => {
    const text = queryText(log, query);
    const list = lists.get(text) ?? folded.get(foldedQuery(text));
    if (!list) return undefined;
    used.add(list);
    isCovered[query] = 1;
    const own = new Map(pairsOf(log, query).map((logged) => [documentText(log, logged), logged]));
    const pairOf = (document: string): number | undefined =>
      own.get(document) ?? own.get(spellingsOf(document).find((other) => own.has(other))!);
    const movable = slots.isAlwaysFixed ? list.filter((document) => !slots.isAlwaysFixed![pairOf(document)!]) : list;
    return movable.slice(0, reorders ? undefined : depth).map((document) => {
      const logged = pairOf(document);
      if (logged !== undefined) known++;
      return logged ?? (reorders ? -1 : addPair(query, document));
    });
  };
  const pair = reorders ? reorderedLists(sessions, listOf) : fixedLists(sessions, listOf, slots.leading);

  const [query, [document]] = [...lists].find(([, list]) => used.has(list)) ?? [...lists][0];
  if (!used.size) {
    throw new InputError(
      `None of the ranking's queries is in the log: it has ${quoted(query)}, and the log ${quoted(queryText(log, 0))}. ` +
        'If a TREC run numbers its queries, add its topics file (--topics).',
    );
  }
  if (!known && (reorders || unknownDocuments.size)) {
    throw new InputError(
      `None of the ranking's documents was logged for its query: it has ${quoted(document)}, and the log has ids like ${quoted(documentText(log, 0))}.`,
    );
  }
  const notes = [
    ...oddities.map(describeOddity),
    reorders &&
      results === 'auto' &&
      !adapts &&
      'Searches for one query show different results in this log, as filters, stock or changes over time make them do. So each search only has its own results reordered. If every result of the ranking could always be shown, let each search show the ranking’s results (--results replace).',
    isTotals &&
      'Totals do not say which results could be shown together, so all of the ranking’s are taken to be always available.',
    used.size < lists.size &&
      `${formatCount(lists.size - used.size)} of the ranking's ${counted(lists.size, 'query', 'queries')} have no session in the log, and play no part.`,
    [...used].some((list) => list.length < depth - slots.leading) &&
      'Where the ranking is shorter than a logged list, the other logged results follow it in their order.',
  ].filter((note) => typeof note === 'string');
  const isOwnJudgments =
    isJudgments && used.size === lists.size && !unknownDocuments.size && 2 * sum(isCovered) > queries;
  return {
    pair,
    newQueries,
    newDocuments,
    isCovered,
    notes,
    isOwnJudgments,
    sessions,
    results: reorders ? 'reorder' : 'replace',
  };
}

/** Reorders each search by its own scores. None unless the ranking names searches, and the log has most of them. */
function matchSearches(
  { bySearch, oddities }: Ranking,
  study: Study,
  results: CandidateOptions['results'],
): Matched | undefined {
  if (!bySearch || !study.log.context?.search) return undefined;
  const { log } = study;
  const sessions = study.searches();
  const { rows, start, query, pair } = sessions;
  const scores = new Float64Array(pair.length).fill(-Number.MAX_VALUE);
  const [isCovered, isRowCovered] = [new Uint8Array(sessions.vocabulary.queries), new Uint8Array(rows)];
  const used = new Set<Map<string, number>>();
  for (let row = 0; row < rows; row++) {
    const id = sessions.context!.search![row];
    const keys = bySearch.get(searchKey(id, queryText(log, query[row]))) ?? bySearch.get(searchKey(id, ''));
    for (let i = start[row]; i < start[row + 1] && keys; i++) {
      const key = keys.get(documentText(log, pair[i]));
      if (key === undefined) continue;
      scores[i] = -key;
      isCovered[query[row]] = isRowCovered[row] = 1;
      used.add(keys);
    }
  }
  if (2 * used.size < Math.min(bySearch.size, rows)) return undefined;
  const notes = [
    ...oddities.map(describeOddity),
    `The ranking has scores for each search, so it reorders that search’s results and adds none${results === 'replace' ? ', whatever the setting' : ''}.`,
  ];
  return { ...byScores(sessions, scores), isCovered, isRowCovered, notes };
}
