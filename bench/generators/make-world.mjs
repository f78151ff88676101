#!/usr/bin/env node
// Writes a seeded log that is as awkward as a production one, with its truth. Unlike make-log.mjs, the ranker is good
// and steady: it knows much of the relevance, and moves a result by only a rank or two. Queries differ in how much they
// are clicked, most are rare, and in a shop the same documents serve many queries. It shares no code with the product.
//
//   make-world.mjs [--model pbm|dbn] [--sessions 50000] [--queries N] [--skill 0.7] [--jitter 0.25] [--bias 0.8]
//                  [--catalogue N] [--seed 1] [--truth truth.json] > log.tsv
//
// skill: the correlation of the ranker's score with relevance. jitter: the noise of that score from session to session.
// bias: PBM's examination is rank^-bias. catalogue: documents come from a shared set of N, each with its own appeal.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { seeded } from './random.mjs';

const RANKS = 10;
const CANDIDATES = 14;
const CONTINUATION = 0.85;
const defaults = {
  model: 'pbm',
  sessions: '50000',
  queries: '',
  skill: '0.7',
  jitter: '0.25',
  bias: '0.8',
  catalogue: '0',
  seed: '1',
  truth: '',
};
const { values: options } = parseArgs({
  options: Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: value }]),
  ),
});
if (!['pbm', 'dbn'].includes(options.model)) throw new Error(`unknown model ${options.model}`);
const [sessions, skill, jitter, bias, catalogue] = ['sessions', 'skill', 'jitter', 'bias', 'catalogue'].map((name) =>
  Number(options[name]),
);
const queries = Number(options.queries || Math.ceil(sessions / 15));
const examination = Array.from({ length: RANKS }, (_, k) => (k + 1) ** -bias);

const { random, normal } = seeded(Number(options.seed));
const sigmoid = (x) => 1 / (1 + Math.exp(-x));

const appeal = Array.from({ length: catalogue }, normal);
const world = Array.from({ length: queries }, (_, q) => {
  const level = -2.2 + 0.6 * normal();
  const items = new Set();
  while (items.size < CANDIDATES) items.add(catalogue ? Math.floor(random() * catalogue) : items.size);
  const docs = [...items].map((item) => {
    const quality = catalogue ? (appeal[item] + normal()) / Math.SQRT2 : normal();
    return {
      id: catalogue ? `item ${item}` : `https://example.org/${q}/${item}`,
      attraction: sigmoid(level + quality),
      satisfaction: sigmoid(-0.3 + 0.6 * quality + 0.6 * normal()),
      score: skill * quality + Math.sqrt(1 - skill ** 2) * normal(),
    };
  });
  return { text: `query ${q}`, docs };
});

function browse(shown) {
  if (options.model === 'pbm') return shown.map((doc, k) => +(random() < examination[k] * doc.attraction));
  let examining = true;
  return shown.map((doc) => {
    if (!examining) return 0;
    const clicked = random() < doc.attraction;
    examining = !(clicked && random() < doc.satisfaction) && random() < CONTINUATION;
    return +clicked;
  });
}

for (let session = 0; session < sessions; session++) {
  const query = world[Math.floor(random() ** 3 * queries)];
  const shown = query.docs
    .map((doc) => ({ doc, score: doc.score + jitter * normal() }))
    .sort((a, b) => b.score - a.score)
    .slice(0, RANKS)
    .map(({ doc }) => doc);
  const lists = [shown.map((doc) => doc.id), shown.map(() => false), browse(shown)];
  const line = [session, query.text, 0, 0, ...lists.map((list) => JSON.stringify(list))];
  if (!process.stdout.write(`${line.join('\t')}\n`)) await once(process.stdout, 'drain');
}

if (options.truth) {
  const browsing = options.model === 'pbm' ? { examination } : { continuation: CONTINUATION };
  writeFileSync(options.truth, JSON.stringify({ model: options.model, ...browsing, queries: world }));
}
