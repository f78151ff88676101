// Checks the recommenders on MovieLens 100K and Coat through the built command: node bench/movielens.mjs FOLDER [PART...]
// It takes minutes and needs data that may not be shipped, so it is no part of `npm run bench`.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [folder, ...wanted] = process.argv.slice(2);
const cli = fileURLToPath(new URL('../dist/node/cli.js', import.meta.url));

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const spread = (values) =>
  Math.sqrt((mean(values.map((value) => (value - mean(values)) ** 2)) * values.length) / (values.length - 1));

const MOVIELENS = ['u.data', 'u.item'];

/** Prints a table of means and standard deviations over the seeds. Returns the means by model, with `runs` by seed. */
function compare(flags, metrics, seeds = 3, given = MOVIELENS) {
  const files = given.map((name) => (name.startsWith('--') ? name : join(folder, name)));
  const runs = Array.from({ length: seeds }, (_, seed) => {
    const args = [cli, 'recommend', ...files, ...flags.split(' '), '--seed', String(seed + 1), '--json'];
    const { configurations, baseline } = JSON.parse(execFileSync(process.execPath, args, { stdio: 'pipe' }));
    return [...configurations, { model: 'popular', metrics: baseline }];
  });
  console.log(`\n${given.join(' ')} ${flags}, seeds 1 to ${seeds}\n| model | ${metrics.join(' | ')} |`);
  const rows = runs[0].map(({ model }, index) => {
    const columns = metrics.map((metric) => runs.map((run) => run[index].metrics[metric]));
    console.log(
      `| ${model} | ${columns.map((values) => `${mean(values).toFixed(3)} ± ${spread(values).toFixed(3)}`).join(' | ')} |`,
    );
    const means = Object.fromEntries(metrics.map((metric, column) => [metric, mean(columns[column])]));
    return [model, { ...means, runs: runs.map((run) => run[index]) }];
  });
  return Object.fromEntries(rows);
}

function check(claim, value, holds) {
  console.log(`${holds(value) ? 'holds' : 'FAILS'}: ${claim} (${value.toFixed(4)})`);
  if (!holds(value)) process.exitCode = 1;
}

const at10 = (names) => names.split(' ').map((name) => `${name}@10`);

const PARTS = {
  ebpr() {
    // From an independent implementation of the same formulas and protocol, with one seed.
    const reference = { bpr: 0.373, ubpr: 0.369, ebpr: 0.386, puebpr: 0.37, uebpr: 0.362 };
    const means = compare(`--model ${Object.keys(reference)}`, at10('ndcg hr mep wmep avgpop efd div'));
    for (const [model, ndcg] of Object.entries(reference)) {
      check(`${model} is within 0.02 of ${ndcg}`, means[model]['ndcg@10'], (value) => Math.abs(value - ndcg) <= 0.02);
    }
    for (const model of ['bpr', 'ebpr'])
      check(`${model} reaches 0.36`, means[model]['ndcg@10'], (value) => value >= 0.36);
  },
  cold() {
    const models = '--model hybrid-indicator,hybrid-metadata';
    const means = compare(`${models} --split cold-random`, ['auc'], 5);
    check('metadata has an AUC above 0.58', means['hybrid-metadata'].auc, (value) => value > 0.58);
    check('indicators are within 0.02 of 0.5', means['hybrid-indicator'].auc, (value) => Math.abs(value - 0.5) <= 0.02);
    const others = [
      'cold-random --threshold 4',
      'cold-random --threshold 4 --implicit-negatives',
      'cold',
      'cold --threshold 4',
    ];
    for (const split of others) compare(`${models} --split ${split}`, ['auc'], 5);
  },
  warm() {
    compare('--model hybrid-indicator,hybrid-metadata,hybrid', ['auc', ...at10('ndcg precision recall')]);
  },
  cloze() {
    const metrics = at10('ndcg standard-ndcg');
    const { bert4rec, popular } = compare('--model bert4rec,ips,itps', metrics);
    for (const metric of metrics) {
      check(`BERT4Rec beats popularity in ${metric}`, bert4rec[metric], (value) => value > popular[metric]);
    }
  },
  world() {
    for (const more of ['--bias 1', '--bias 3', '--bias 3 --drift 0']) {
      const means = compare(
        `--model bert4rec,ips,itps,oracle --world semi-synthetic ${more}`,
        at10('ndcg standard-ndcg'),
      );
      const ndcgs = (model) => means[model].runs.map(({ metrics }) => metrics['ndcg@10']);
      const leastLead = (first, second) => Math.min(...ndcgs(first).map((own, seed) => own - ndcgs(second)[seed]));
      check('the Oracle beats BERT4Rec with every seed', leastLead('oracle', 'bert4rec'), (value) => value > 0);
      check('BERT4Rec beats popularity with every seed', leastLead('bert4rec', 'popular'), (value) => value > 0);
      console.log(
        `ITPS leads BERT4Rec by at least ${leastLead('itps', 'bert4rec').toFixed(4)}, and IPS by ${leastLead('itps', 'ips').toFixed(4)}`,
      );
      const worlds = means.oracle.runs.map(({ world }) => world);
      console.log(
        Object.keys(worlds[0])
          .map((key) => `${key} ${mean(worlds.map((world) => world[key])).toFixed(3)}`)
          .join(', '),
      );
      check(
        'every world beats the mean rating',
        Math.min(...worlds.map(({ mse, mseOfMean }) => mseOfMean - mse)),
        (value) => value > 0,
      );
    }
  },
  coat() {
    const files = ['coat/train.ascii', '--test', 'coat/test.ascii'];
    const given = [...files, '--propensities', 'coat/propensities.ascii'];
    const metrics = ['ndcg@5', 'unseen-ndcg@5'];
    const { bpr, popular } = compare('--model bpr,ubpr,ebpr,puebpr,uebpr', metrics, 5, files);
    check(
      'popularity is within 0.01 of an outside scorer’s 0.452',
      popular['ndcg@5'],
      (value) => Math.abs(value - 0.452) <= 0.01,
    );
    check('BPR beats popularity', bpr['ndcg@5'], (value) => value > popular['ndcg@5']);
    for (const clip of [0, 0.1]) compare(`--model ubpr,puebpr,uebpr --clip ${clip}`, metrics, 5, given);
  },
};

if (!folder || wanted.some((part) => !Object.hasOwn(PARTS, part))) {
  console.error(`Name the folder of u.data, u.item and coat, and optionally some of ${Object.keys(PARTS).join(', ')}.`);
  process.exit(1);
}
for (const part of wanted.length ? wanted : Object.keys(PARTS)) PARTS[part]();
