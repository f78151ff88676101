import { mean, range } from '../../src/util/math.ts';
import { CANDIDATES, trials } from '../offline.ts';
import { generatedWorld, WORLDS } from '../truth.ts';
import { tool } from '../workload.ts';

const SEEDS = 10;
const ALL = { ...WORLDS, dbn: '--model dbn', perfect: '--skill 1' };
const points = (values) => Number((100 * mean(values)).toFixed(1));

const [tests, fixes] = [[], []];
for (const [world, options] of Object.entries(ALL)) {
  const runs = [];
  for (const seed of range(SEEDS)) {
    const own = await trials(await generatedWorld(tool('make-world.mjs'), `${options} --seed ${seed + 1}`));
    const results = [];
    for (const reorder of Object.values(CANDIDATES)) results.push(await own.test(reorder));
    runs.push({ results, first: await own.fixes(10), all: await own.fixes(100_000) });
  }
  Object.keys(CANDIDATES).forEach((candidate, at) => {
    const all = runs.map(({ results }) => results[at]);
    const given = all.filter(({ change }) => change.value !== null);
    const errors = given.map(({ change, truth }) => Math.abs(change.value - truth));
    tests.push({
      ...{ world, candidate, truth: points(all.map(({ truth }) => truth)) },
      estimate: points(given.map(({ change }) => change.value)),
      'mean error': points(errors),
      worst: points([Math.max(...errors)]),
      'half width': points(given.map(({ change }) => (change.high - change.low) / 2)),
      covered: given.filter(({ change, truth }) => change.low <= truth && truth <= change.high).length,
      figures: given.length,
      verdicts: all.filter(({ direction }) => direction).length,
    });
  });
  const of = (list, name) => points(runs.map((run) => run[list][name]));
  fixes.push({
    world,
    'first ten': of('first', 'promised'),
    true: of('first', 'truth'),
    all: of('all', 'promised'),
    'all, true': of('all', 'truth'),
  });
}
console.log(`Changes in clicks per session, in percent, over ${SEEDS} seeds. Guessing no change errs by the truth.`);
console.table(tests);
console.log('What the fixes promise, and what they bring, in percent of the clicks.');
console.table(fixes);
