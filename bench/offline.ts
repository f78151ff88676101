// Measures offline tests and fixes against the truth of a generated world. The benchmark and its small tests share this.
import { blobSource } from '../src/formats/bytes/source.ts';
import { CANDIDATE_DEFAULTS } from '../src/benches/click-models/decisions/candidate-options.ts';
import { readCandidate } from '../src/benches/click-models/decisions/candidate.ts';
import { testCandidate } from '../src/benches/click-models/decisions/evaluation.ts';
import { fixesOf } from '../src/benches/click-models/decisions/fixes.ts';
import { studyOf } from '../src/benches/click-models/decisions/study.ts';
import { DEFAULT_SETTINGS } from '../src/benches/click-models/settings.ts';
import { documentText, queryText } from '../src/log/click-log.ts';
import { range, sum } from '../src/util/math.ts';

const descending = (key) => (a, b) => b[key] - a[key];

/** From a query's documents in the order of the ranker's steady score. */
export const CANDIDATES = {
  'top eight sorted': (docs) => [...docs.slice(0, 8).sort(descending('attraction')), docs[8], docs[9]],
  'top eight reversed': (docs) => [...docs.slice(0, 8).reverse(), docs[8], docs[9]],
  'all fourteen sorted': (docs) => docs.toSorted(descending('attraction')).slice(0, 10),
};

/** The generator's own users, worked out exactly. */
function clicksOn({ examination, continuation }, list) {
  let reach = 1;
  return sum(
    list.map(({ attraction, satisfaction }, k) => {
      const chance = (examination?.[k] ?? reach) * attraction;
      reach *= continuation * (1 - attraction * satisfaction);
      return chance;
    }),
  );
}

/** For a world from `generatedWorld`. */
export async function trials(world) {
  const { log, documents } = world;
  const study = await studyOf(log, DEFAULT_SETTINGS);
  const sessions = range(log.rows).map((row) => {
    const query = queryText(log, log.query[row]);
    const ids = Array.from(log.pair.subarray(log.start[row], log.start[row + 1]), (pair) => documentText(log, pair));
    return { query, list: ids.map((id) => documents.get(query).find((own) => own.id === id)) };
  });
  const logged = sum(sessions.map(({ list }) => clicksOn(world, list)));
  const changeWith = (listOf) => sum(sessions.map((session) => clicksOn(world, listOf(session)))) / logged - 1;

  return {
    async test(reorder) {
      const lists = new Map(
        [...documents].map(([query, docs]) => [query, reorder(docs.toSorted(descending('score')))]),
      );
      const rows = [...lists].flatMap(([query, list]) => list.map(({ id }, k) => `${query},${id},${k + 1}\n`));
      const candidate = await readCandidate([blobSource(new Blob(['query,document,rank\n', ...rows]))]);
      const evaluation = await testCandidate(candidate, log, DEFAULT_SETTINGS, CANDIDATE_DEFAULTS, async () => study);
      return { ...evaluation, truth: changeWith(({ query }) => lists.get(query)) };
    },
    /** What the listed fixes promise and what they truly bring, if each result takes the places of the one it replaces. */
    async fixes(limit) {
      const { queries } = await fixesOf(study, limit);
      const swaps = new Map(
        queries.map(({ query, usualOrder, order }) => [query, new Map(usualOrder.map((id, k) => [id, order[k]]))]),
      );
      const fixed = ({ query, list }) =>
        swaps.has(query)
          ? list.map(({ id }) => documents.get(query).find((own) => own.id === (swaps.get(query).get(id) ?? id)))
          : list;
      return { promised: sum(queries.map(({ gain }) => gain)) / sum(log.click), truth: changeWith(fixed) };
    },
  };
}
