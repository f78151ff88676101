// Checks the recommenders on MovieLens 100K through the built command: node bench/movielens.mjs FOLDER [PART...]
// It takes minutes and needs data that may not be shipped, so it is no part of `npm run bench`.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [folder, ...wanted] = process.argv.slice(2);
const cli = fileURLToPath(new URL('../dist/node/cli.js', import.meta.url));

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const spread = (values) =>
  Math.sqrt((mean(values.map((value) => (value - mean(values)) ** 2)) * values.length) / (values.length - 1));

/** Prints a table of means and standard deviations over the seeds, and returns the means by model. */
function compare(flags, metrics, seeds = 3) {
  const files = ['u.data', 'u.item'].map((name) => join(folder, name));
  const runs = Array.from({ length: seeds }, (_, seed) => {
    const args = [cli, 'recommend', ...files, ...flags.split(' '), '--seed', String(seed + 1), '--json'];
    const { configurations, baseline } = JSON.parse(execFileSync(process.execPath, args, { stdio: 'pipe' }));
    return [...configurations, { model: 'popular', metrics: baseline }];
  });
  console.log(`\n${flags}, seeds 1 to ${seeds}\n| model | ${metrics.join(' | ')} |`);
  const rows = runs[0].map(({ model }, index) => {
    const columns = metrics.map((metric) => runs.map((run) => run[index].metrics[metric]));
    console.log(
      `| ${model} | ${columns.map((values) => `${mean(values).toFixed(3)} ± ${spread(values).toFixed(3)}`).join(' | ')} |`,
    );
    return [model, Object.fromEntries(metrics.map((metric, column) => [metric, mean(columns[column])]))];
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
    // Few users have a cold item, so the figures are noisy and take more seeds.
    const flags = '--model hybrid-indicator,hybrid-metadata --split cold';
    const means = compare(flags, ['auc', 'ndcg@10'], 10);
    check('metadata has an AUC above 0.55', means['hybrid-metadata'].auc, (value) => value > 0.55);
    check('indicators are within 0.02 of 0.5', means['hybrid-indicator'].auc, (value) => Math.abs(value - 0.5) <= 0.02);
    for (const more of ['--implicit-negatives', '--threshold 4']) compare(`${flags} ${more}`, ['auc', 'ndcg@10'], 10);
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
    compare('--model bert4rec,ips,itps,oracle --world semi-synthetic', at10('ndcg standard-ndcg'));
  },
};

if (!folder || wanted.some((part) => !Object.hasOwn(PARTS, part))) {
  console.error(`Name the folder of u.data and u.item, and optionally some of ${Object.keys(PARTS).join(', ')}.`);
  process.exit(1);
}
for (const part of wanted.length ? wanted : Object.keys(PARTS)) PARTS[part]();
