// Reading ten million rows of results, beside DuckDB grouping the same files into lists.
import { exportOf, withDuckDb } from '../exports.ts';
import { clicklab } from '../measure.ts';
import { liveWorkload } from '../workload.ts';

const ROWS = 10_000_000;
const ROUNDS = 3;
const LIVE = 'CSV with times and users';
const TARGETS = { CSV: 2, Parquet: 3, [LIVE]: 0, 'CSV in random order': 0, 'two CSV tables': 0 };

/** DuckDB's fastest way leaves each list in any order, with the ranks beside it. */
async function group([results, clicks], order) {
  const from = clicks
    ? `(select r.*, (c.doc_id is not null)::int as clicked from '${results}' r left join '${clicks}' c using (search_id, doc_id))`
    : `'${results}'`;
  const lists = order
    ? 'list(doc_id order by position), list(clicked order by position) as clicks'
    : 'list(doc_id), list(position), list(clicked) as clicks';
  return withDuckDb(async (duck) => {
    const began = performance.now();
    await duck.run(`create table lists as select search_id, query, ${lists} from ${from} group by all`);
    const seconds = (performance.now() - began) / 1000;
    const [counts] = await (await duck.run('select count(*), sum(list_sum(clicks)) from lists')).getRows();
    return { seconds, counts: counts.join() };
  });
}

for (const [shape, target] of Object.entries(TARGETS)) {
  const paths = shape === LIVE ? [liveWorkload(ROWS / 10).path] : await exportOf(shape, ROWS);
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push([clicklab('inspect', ...paths), await group(paths, false), await group(paths, true)]);
  const [lab, fastest, ordered] = [0, 1, 2].map(
    (at) => rounds.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[0],
  );
  if (`${lab.sessions},${lab.clicks}` !== fastest.counts) throw new Error('The two ways read different logs.');
  const beside = ({ seconds }) => `${seconds.toFixed(1)} s (ratio ${(lab.seconds / seconds).toFixed(2)})`;
  console.log(
    `${shape}: ${lab.seconds.toFixed(1)} s, peak ${Math.max(...rounds.map(([{ megabytes }]) => megabytes)).toFixed(0)} MB; ` +
      `DuckDB ${beside(fastest)}, with lists in rank order ${beside(ordered)}${target ? `; target ${target}` : ''}`,
  );
}
