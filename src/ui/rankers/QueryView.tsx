import { useMemo, type ReactNode } from 'react';
import { isRankable, type Dataset } from '../../benches/rankers/data/dataset.ts';
import { ndcgOfTop } from '../../benches/rankers/metrics.ts';
import { rankAll } from '../../benches/rankers/ordering.ts';
import { rankerToJson, scoreLines } from '../../benches/rankers/saved-ranker.ts';
import { formatCount, formatNumber } from '../../util/text.ts';
import { testRanking } from '../click-models/public.ts';
import { Card } from '../kit/Card.tsx';
import { DataTable, type Column } from '../kit/DataTable.tsx';
import { download, fileNameOf } from '../kit/download.ts';
import { Control } from '../kit/Form.tsx';
import { setHash } from '../kit/hash.ts';
import { useLinkChoice, useLinkPlace } from '../kit/link-problems.ts';
import type { Entry } from './entries.ts';
import { useTrained } from './training-store.ts';

const TOP = 10;

/** The test queries that can be ranked, each with the place of its first document among a run's scores. */
function testQueries(data: Dataset): { query: number; first: number }[] {
  let next = 0;
  const all = data.parts.test.map((query) => {
    const first = next;
    next += data.start[query + 1] - data.start[query];
    return { query, first };
  });
  return all.filter(({ query }) => isRankable(data, query));
}

/** `entries` come best first. */
export function QueryView({ data, entries }: { data: Dataset; entries: Entry[] }): ReactNode {
  const queries = useMemo(() => testQueries(data), [data]);
  const [before, ceiling] = ['logging', 'ceiling'].map((id) => entries.find((entry) => entry.id === id));
  const learned = entries.filter((entry) => entry !== before);
  const wanted = useLinkChoice(
    'rank-after',
    learned.map(({ id }) => id),
    !useTrained().isTraining,
  );
  const after = learned.find(({ id }) => id === wanted) ?? learned.find((entry) => entry !== ceiling) ?? ceiling;
  const place = (useLinkPlace('rank-query', queries.length) ?? 0) + 1;
  if (!before || !after || !queries.length) return null;

  const { query, first } = queries[place - 1];
  const grades = data.grades.subarray(data.start[query], data.start[query + 1]);
  const scoresOf = ({ scores }: Entry): Float64Array => scores.subarray(first, first + grades.length);
  const oldOrder = rankAll(scoresOf(before), 0, grades.length);
  const list = (title: string, entry: Entry): ReactNode => {
    const order = rankAll(scoresOf(entry), 0, grades.length).slice(0, TOP);
    const columns: Column<number>[] = [
      { header: 'Rank', value: (doc) => order.indexOf(doc) + 1, digits: 0 },
      { header: 'Document', value: (doc) => data.documentNames[data.start[query] + doc] },
      {
        header: data.hasGrades ? 'Grade' : 'Click',
        value: (doc) => grades[doc],
        render: (doc) => (
          <span className="rank-grade">
            {Number(grades[doc].toFixed(2))}
            <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
              <rect width={grades[doc] / data.maxGrade} height={1} />
            </svg>
          </span>
        ),
      },
    ];
    if (entry !== before) columns.push({ header: 'Was', value: (doc) => oldOrder.indexOf(doc) + 1, digits: 0 });
    return (
      <div className="rank-list">
        <h3>
          {title}: {entry.name}
        </h3>
        <p className="muted small">
          nDCG@10 {formatNumber(ndcgOfTop(scoresOf(entry), grades, 0, grades.length, new Int32Array(TOP)), 3)}
        </p>
        <DataTable label={title} columns={columns} rows={order} />
      </div>
    );
  };

  const stem = after.name.replace(/\.json$/, '');
  const rankerName = fileNameOf(`${stem} ranker`, 'json');
  const rankerFile = (): File => new File([rankerToJson(after.ranker!)], rankerName);
  return (
    <Card
      title="One query, before and after"
      help="The top of a test query as each ranker orders it. These lists and the downloads are those of the first seed. Drop a saved ranker on this page to compare it again."
      actions={
        <>
          <button onClick={() => download(rankerName, rankerFile())}>Save ranker</button>
          <button
            onClick={() => download(fileNameOf(`${stem} scores`, 'csv'), new Blob([...scoreLines(data, after.scores)]))}
          >
            Save scores
          </button>
          <button
            title="In the click-model bench, on a log with the same feature columns"
            onClick={() => testRanking(rankerFile())}
          >
            Test on a click log
          </button>
        </>
      }
    >
      <div className="fields">
        <Control
          field={{
            kind: 'choice',
            label: 'Learned ranker',
            choices: learned.map(({ id, name }) => ({ value: id, label: name })),
          }}
          value={after.id}
          onChange={(id) => setHash({ 'rank-after': String(id) })}
        />
        <Control
          field={{
            ...{ kind: 'number', min: 1, max: queries.length, integer: true },
            label: `Test query, of ${formatCount(queries.length)}`,
            help: `Query ${data.queryNames[query]}`,
          }}
          value={place}
          onChange={(value) => setHash({ 'rank-query': Number(value) })}
        />
        <div className="rank-next">
          <button onClick={() => setHash({ 'rank-query': (place % queries.length) + 1 })}>Next query</button>
        </div>
      </div>
      <div className="rank-lists">
        {list('Before', before)}
        {list('After', after)}
        {ceiling && ceiling !== after && list('Ceiling', ceiling)}
      </div>
    </Card>
  );
}
