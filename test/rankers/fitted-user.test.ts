import { it } from 'vitest';
import { buildLog } from '../../src/log/builder.ts';
import { parseModel } from '../../src/models/parse.ts';
import { withParameters } from '../../src/models/tables.ts';
import { sampleDataset } from '../../src/benches/rankers/data/sample.ts';
import { userOfModel } from '../../src/benches/rankers/fitted-user.ts';
import { simulateClicks } from '../../src/benches/rankers/users.ts';
import { simulator } from '../../src/simulate/users.ts';
import { seeded } from '../../src/util/random.ts';
import { expectClose, listOf, run } from './helpers.ts';

const ATTRACTION = [0.3, 0.6, 0.2, 0.5];
const log = buildLog([{ query: 'q', documents: ['a', 'b', 'c', 'd'], clicks: [0, 0, 0, 0] }]);
const DRAWS = 60_000;

/** Examination starts at 1, as it is only known relative to rank 1. Satisfaction is the prior's mean for all pairs. */
const modelOf = (id, random = seeded(2)) =>
  withParameters(parseModel(id), log.vocabulary, ({ name, by }, entry) => {
    if (by === 'pair') return name.endsWith('attraction') ? ATTRACTION[entry] : 0.5;
    return name.endsWith('examination') && !entry ? 1 : 0.2 + 0.7 * random();
  });

function patternShares(draw) {
  const shares = Array(16).fill(0);
  for (let n = 0; n < DRAWS; n++) shares[draw().reduce((pattern, click) => 2 * pattern + click, 0)] += 1 / DRAWS;
  return shares;
}

it.each(['pbm', 'ubm', 'cm', 'dcm', 'ccm', 'dbn', 'pbm+dbn'])(
  'a user made of %s clicks as that model’s own simulator does',
  (id) => {
    const fitted = modelOf(id);
    const { user } = userOfModel(fitted);
    const [random, list, visit] = [seeded(1), listOf([0, 0, 0, 0]), simulator(fitted, log)];
    const ours = patternShares(() => (simulateClicks(user, list, ATTRACTION, random), list.clicks));
    expectClose(
      ours,
      patternShares(() => visit(0, random).clicked),
      0.01,
    );
  },
);

it('a fitted model serves as the user and as the propensities', async () => {
  const model = modelOf('pbm');
  const theta = [...model.tables[1].values];
  const settings = { steps: 1, depth: 5, user: 'fitted', propensities: 'fitted' };
  const { propensities, truePropensities } = await run(sampleDataset(), 'ipw', settings, 1, userOfModel(model));
  expectClose(truePropensities, [...theta, theta[3]]);
  expectClose(propensities, [...theta, theta[3]]);
});

it('the examination of a cascade is the chance that nothing above attracts', () => {
  expectClose(userOfModel(modelOf('cm')).examination.slice(0, 3), [1, 0.5, 0.25], 0.03);
});
