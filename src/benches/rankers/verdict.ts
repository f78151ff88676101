import { counted, formatNumber } from '../../util/text.ts';
import { HEADLINE, type Summary } from './comparison.ts';
import { isAlgorithm, labelOf } from './contenders.ts';
import type { Metrics } from './metrics.ts';
import { fewestQueries } from '../../evaluate/paired-test.ts';
import { leadTest, type Rival, type TestSet } from './standings.ts';

const joined = (items: string[], type: Intl.ListFormatType = 'conjunction'): string =>
  new Intl.ListFormat('en-GB', { type }).format(items);
const shown = ({ metrics }: { metrics: Metrics }): string => formatNumber(metrics[HEADLINE], 3);

function unitsText({ data, units }: TestSet): string {
  const lists = counted(units.flat().length, 'list');
  if (data.logged && !data.logged.query) return `${lists} held out`;
  const queries = counted(units.length, 'test query', 'test queries');
  return units.some(({ length }) => length > 1) ? `${queries} (${lists})` : queries;
}

/** The answer in a few sentences, which claim no lead that the paired test does not show. `summaries` come best first. */
export function verdictOf(summaries: readonly Summary[], test: TestSet): string | undefined {
  const find = (id: Rival): Summary | undefined => summaries.find(({ contender }) => contender === id);
  const algorithms = summaries.filter(({ contender }) => isAlgorithm(contender));
  const [[best, ...others], logging, ceiling, naive] = [algorithms, find('logging'), find('ceiling'), find('naive')];
  if (!best || !logging) return undefined;
  const beats = leadTest(summaries, test);
  const name = labelOf(best.contender);
  const score = `nDCG@10 ${shown(best)}${test.data.hasGrades ? '' : ' on held-out clicks'}`;
  if (test.units.length < fewestQueries(algorithms.length)) {
    return `${name} reaches ${score}, but no comparison can rest on ${unitsText(test)}.`;
  }

  const close = others.filter(({ contender }) => !beats(best.contender, contender));
  const unbeaten =
    close.length > 2 && close.length === others.length
      ? 'any other learner'
      : joined(
          close.map(({ contender }) => labelOf(contender)),
          'disjunction',
        );
  const lead = close.length
    ? `${name} reaches ${score}, with no clear lead over ${unbeaten}.`
    : others.length
      ? `${name} does best${best.runs.length > 1 ? '' : ' on this seed'}, with ${score}.`
      : `${name} reaches ${score}.`;

  const rivals: [Rival, string][] = [
    ['logging', `the logging ranker (${shown(logging)})`],
    ['random', `a random order (${shown(test.random)})`],
  ];
  const unmatched = rivals.findLast(([id]) => !algorithms.some(({ contender }) => beats(contender, id)));
  if (naive && naive !== best && !close.includes(naive)) rivals.unshift(['naive', `raw clicks (${shown(naive)})`]);
  const those = (holds: (id: Rival) => boolean): string[] => rivals.flatMap(([id, text]) => (holds(id) ? text : []));
  const [isAhead, isBehind] = [(id: Rival) => beats(best.contender, id), (id: Rival) => beats(id, best.contender)];
  const standings = [
    ['clearly beats', joined(those(isAhead))],
    ['is clearly behind', joined(those(isBehind))],
    [
      'cannot be told from',
      joined(
        those((id) => !isAhead(id) && !isBehind(id)),
        'disjunction',
      ),
    ],
  ].flatMap(([verb, whom]) => (whom ? `${verb} ${whom}` : []));
  return [
    unmatched && `No learner clearly beats ${unmatched[0] === 'random' ? 'a random order' : 'the logging ranker'}.`,
    lead,
    `It ${standings.join(', and ')}.`,
    ceiling && `True grades give ${shown(ceiling)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What the verdict rests on, and what it leaves open. */
export function testNote(test: TestSet, seeds: number): string {
  const { logged, hasGrades } = test.data;
  return [
    `A lead is clear if it passes a paired test at 95% over ${unitsText(test)}${seeds > 1 ? ` and ${seeds} seeds` : ''}.`,
    seeds < 2 && 'One seed compares these trained rankers only; it takes several to compare the algorithms.',
    (seeds === 2 || seeds === 3) && 'So few seeds can leave even a large lead unclear; five settle more.',
    logged && !logged.query && 'The log has few queries, so a lead may not hold on others.',
    !hasGrades && 'Held-out clicks favour the order that was shown, and so rankers that leave the bias in.',
  ]
    .filter(Boolean)
    .join(' ');
}
