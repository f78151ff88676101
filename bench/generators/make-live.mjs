#!/usr/bin/env node
// Writes a seeded shop log, a row per result, in which the things happen that happen in production and that
// make-world.mjs leaves out. Each is a flag, off by default, and they combine. It shares no code with the product.
//
//   make-live.mjs [--sessions 100000] [--seed 1] [--truth truth.json] [--ranking candidate.csv] [flags] > log.csv
//
//   --jitter 0.25    noise of the ranker's score from search to search; 0 is a deterministic engine
//   --stock 0.1      the chance that a product is sold out on a day, so that those below it move up
//   --feedback 1     the weight of a nightly boost by each result's past click rate
//   --drift 0.5      how far a product's appeal wanders over the period; the ranker follows it a day late
//   --personal 0.3   the share of searches in which the user has a favourite, which is boosted and attracts more
//   --trust 0.08     clicks on rank 1 that owe nothing to relevance; they fall as 1 / rank
//   --heavy 1        the spread of how much users click
//   --bots 0.1       the share of searches by robots: rank trackers that never click, and scrapers that click everything
//   --viewport       only the results that were scrolled into sight are logged
//   --swap 0.05      the share of searches in which neighbours are paired, and each pair is swapped on a coin toss
//                    (columns `bucket` and `original_position`)
//   --experiment ab | interleave    the candidate ranking is tested online (column `variant` or `team`)
//   --candidate 0.85 the skill of the candidate ranking; the logged ranker's is 0.7
//
// More ways to misbehave, so that no check is judged only in the world that it was made for:
//
//   --night 9        the hour (UTC) at which the day's boosts, trends and stock change
//   --instant        the boost by past clicks follows each search at once
//   --fade 1         how far a result's appeal rises when it is in the news; appeal and rank both fade within hours
//   --groups 0.3     the share of searches in which a whole category is boosted and attracts more
//   --taste 0.5      the spread of each user's lasting taste for each category, which the ranker knows
//   --markets 0.5    the same for each of three markets (column `market`)
//   --clickers 0.1   the share of searches by robots that click at random, or always on rank 7
//   --ads 0.5        the share of searches with an advertisement on top, marked by no column
//   --filters 0.4    the share of searches in which a filter hides half of the results
//   --batch 4        with --viewport, results are logged so many at a time
//   --fold 0.5       ranks 5 to 10 get only this share of their usual looks
//   --satisfy 0.6    the chance that a click ends the search
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { seeded } from './random.mjs';

const [RANKS, CANDIDATES, DAYS, SKILL, BIAS, ROBOTS] = [10, 14, 28, 0.7, 0.8, 12];
const numbers = {
  sessions: 100000,
  seed: 1,
  jitter: 0.25,
  stock: 0,
  feedback: 0,
  drift: 0,
  personal: 0,
  trust: 0,
  heavy: 0,
  bots: 0,
  swap: 0,
  candidate: 0.85,
  night: 0,
  fade: 0,
  groups: 0,
  taste: 0,
  markets: 0,
  clickers: 0,
  ads: 0,
  filters: 0,
  batch: 1,
  fold: 1,
  satisfy: 0,
};
const texts = ['truth', 'ranking', 'experiment', ...Object.keys(numbers)];
const { values } = parseArgs({
  options: {
    viewport: { type: 'boolean' },
    instant: { type: 'boolean' },
    ...Object.fromEntries(texts.map((name) => [name, { type: 'string' }])),
  },
});
const options = {
  ...values,
  ...Object.fromEntries(Object.entries(numbers).map(([name, usual]) => [name, Number(values[name] ?? usual)])),
};
if (![undefined, 'ab', 'interleave'].includes(options.experiment))
  throw new Error(`unknown experiment ${options.experiment}`);

const { random, normal } = seeded(options.seed);
const below = (n) => Math.floor(random() * n);
const sigmoid = (x) => 1 / (1 + Math.exp(-x));
const noisy = (value, skill) => skill * value + Math.sqrt(1 - skill ** 2) * normal();
const sum = (list) => list.reduce((a, b) => a + b, 0);
const examination = Array.from({ length: RANKS }, (_, k) => (k + 1) ** -BIAS * (k < 4 ? 1 : options.fold));
/** A flag that is off draws no random number, so that adding one changes no other world. */
const happens = (share) => share > 0 && random() < share;
const CATEGORIES = 4;
const tastesOf = (spread) => Array.from({ length: CATEGORIES }, () => spread && spread * normal());

const products = Array.from({ length: Math.ceil(options.sessions / 20) }, (_, i) => ({
  id: `p${i}`,
  category: i % CATEGORIES,
  appeal: normal(),
  wander: options.drift * normal(),
  known: 0,
}));
const queries = Array.from({ length: Math.ceil(options.sessions / 25) }, (_, q) => {
  const items = new Set();
  while (items.size < CANDIDATES) items.add(products[below(products.length)]);
  const docs = [...items].map((product) => {
    const quality = (product.appeal + normal()) / Math.SQRT2;
    return {
      product,
      quality,
      score: noisy(quality, SKILL),
      rival: noisy(quality, options.candidate),
      shown: 0,
      clicks: 0,
      boost: 0,
      searches: 0,
      attracted: 0,
    };
  });
  return {
    text: `query ${q}`,
    level: -2.2 + 0.6 * normal(),
    docs,
    candidate: docs.toSorted((a, b) => b.rival - a.rival),
  };
});
const users = Array.from({ length: Math.ceil(options.sessions / 4) }, (_, i) => ({
  id: `u${i}`,
  zeal: options.heavy * normal(),
  variant: random() < 0.5 ? 'control' : 'treatment',
  tastes: tastesOf(options.taste),
  market: i % 3,
}));
const markets = [0, 1, 2].map(() => tastesOf(options.markets));
const ads = Array.from({ length: 5 }, (_, i) => ({ product: { id: `ad${i}` }, isAd: true, shown: 0, clicks: 0 }));
const boostOf = (doc) => options.feedback * Math.log((doc.clicks + 1) / (doc.shown + 20));

/** Each result is in the news every twelve hours, at its own time, and fades with a half-life of three. */
const newsOf = (doc, seconds) => options.fade * 2 * 0.5 ** (((seconds / 3600 + 1000 * Math.abs(doc.rival)) % 12) / 3);

function startDay() {
  for (const product of products) {
    product.known = product.wander;
    product.wander = 0.95 * product.wander + options.drift * Math.sqrt(1 - 0.95 ** 2) * normal();
    product.isSoldOut = random() < options.stock;
  }
  for (const { docs } of queries) for (const doc of docs) doc.boost = boostOf(doc);
}

/** Team draft: in each round a coin says which ranking picks first. */
function interleave(lists) {
  const teams = new Map();
  while (teams.size < lists.control.length)
    for (const team of random() < 0.5 ? ['control', 'treatment'] : ['treatment', 'control']) {
      const doc = lists[team].find((each) => !teams.has(each));
      if (doc) teams.set(doc, team);
    }
  return teams;
}

const expected = { logged: 0, candidate: 0, reordered: 0 };
const [reached, lengths] = [0, 1].map(() => new Float64Array(RANKS));
function search(id, seconds) {
  const robot = random() < options.bots ? below(ROBOTS) : happens(options.clickers) ? ROBOTS + below(ROBOTS) : -1;
  const user =
    robot < 0 ? users[Math.floor(random() ** 2 * users.length)] : { ...users[robot], id: `u${users.length + robot}` };
  const query = queries[Math.floor(random() ** 3 * (robot < 0 ? queries.length : 200))];
  const hidden = happens(options.filters) ? below(2) : -1;
  const inStock = (docs) => docs.filter((doc) => !doc.product.isSoldOut && doc.product.category % 2 !== hidden);
  const favourite = random() < options.personal ? query.docs[below(CANDIDATES)] : null;
  const group = happens(options.groups) ? below(CATEGORIES) : -1;
  // What the ranker knows of this one search, and the user feels.
  const suits = (doc) =>
    (doc === favourite || doc.product.category === group ? 2 : 0) +
    user.tastes[doc.product.category] +
    markets[user.market][doc.product.category] +
    newsOf(doc, seconds);
  const attraction = (doc) =>
    doc.isAd ? 0.05 : sigmoid(query.level + doc.quality + doc.product.wander + user.zeal + suits(doc));
  const chance = (doc, k) => examination[k] * (attraction(doc) + (options.trust / (k + 1)) * (1 - attraction(doc)));
  const scores = new Map(
    query.docs.map((doc) => [
      doc,
      doc.score +
        doc.product.known +
        (options.instant ? boostOf(doc) : doc.boost) +
        options.jitter * normal() +
        suits(doc),
    ]),
  );
  const lists = {
    control: inStock(query.docs).sort((a, b) => scores.get(b) - scores.get(a)),
    treatment: inStock(query.candidate),
  };
  const top = happens(options.ads) ? [ads[below(ads.length)]] : [];
  const pageOf = (list) => [...top, ...list].slice(0, RANKS);
  const clicksOn = (list) =>
    pageOf(list).reduce((clicks, doc, k) => clicks + (1 - options.satisfy * clicks) * chance(doc, k), 0) -
    sum(top.map(chance));
  if (robot < 0) {
    // Users who stop when satisfied look at a rank only if nothing above has ended their search.
    pageOf(lists.control).reduce((clicks, doc, k) => {
      reached[k] += 1 - options.satisfy * clicks;
      lengths[k]++;
      return clicks + (1 - options.satisfy * clicks) * chance(doc, k);
    }, 0);
    expected.logged += clicksOn(lists.control);
    expected.candidate += clicksOn(lists.treatment);
    expected.reordered += clicksOn(lists.treatment.filter((doc) => lists.control.indexOf(doc) < RANKS - top.length));
    for (const doc of query.docs) [doc.searches, doc.attracted] = [doc.searches + 1, doc.attracted + attraction(doc)];
  }

  const teams = options.experiment === 'interleave' ? interleave(lists) : null;
  let shown = pageOf(teams ? [...teams.keys()] : lists[options.experiment ? user.variant : 'control']);
  const [isSwapped, original] = [random() < options.swap, [...shown]];
  if (isSwapped)
    for (let k = below(2); k + 1 < shown.length; k += 2)
      if (random() < 0.5) [shown[k], shown[k + 1]] = [shown[k + 1], shown[k]];
  // With --viewport a user scrolls to one depth, which is at least k with the chance examination(k).
  const depth = random();
  if (options.viewport && robot < 0)
    shown = shown.filter((_, k) => k < 2 || depth < examination[k - (k % options.batch)]);
  const clickChance = (doc, k) =>
    options.viewport ? (depth < examination[k]) * (chance(doc, k) / examination[k]) : chance(doc, k);

  const time = new Date(Date.UTC(2026, 8, 1) + seconds * 1000).toISOString();
  const marks = (doc) => [
    ...(options.swap ? [isSwapped ? 'swap' : 'usual', original.indexOf(doc) + 1] : []),
    ...(options.experiment ? [teams?.get(doc) ?? user.variant] : []),
    ...(options.markets ? ['abc'[user.market]] : []),
  ];
  const robotClick = (k) => (robot < ROBOTS ? robot % 6 === 0 : robot % 2 ? random() < 0.3 : k === 6);
  let isSatisfied = false;
  return shown.map((doc, k) => {
    const clicked = robot < 0 ? +(random() < clickChance(doc, k) && !isSatisfied) : +robotClick(k);
    isSatisfied ||= clicked && happens(options.satisfy);
    [doc.shown, doc.clicks] = [doc.shown + 1, doc.clicks + clicked];
    return `${[`s${id}`, time, user.id, query.text, doc.product.id, k + 1, clicked, ...marks(doc)]}\n`;
  });
}

const markColumns = [
  ...(options.swap ? ['bucket', 'original_position'] : []),
  ...(options.experiment ? [options.experiment === 'ab' ? 'variant' : 'team'] : []),
  ...(options.markets ? ['market'] : []),
];
process.stdout.write(`${['search_id', 'time', 'user_id', 'query', 'doc_id', 'position', 'clicked', ...markColumns]}\n`);
for (let id = 0, day = -1; id < options.sessions; id++) {
  const seconds = Math.floor((id / options.sessions) * DAYS * 86400);
  for (; day < Math.floor((seconds + ((24 - options.night) % 24) * 3600) / 86400); day++) startDay();
  if (!process.stdout.write(search(id, seconds).join(''))) await once(process.stdout, 'drain');
}

if (options.ranking)
  writeFileSync(
    options.ranking,
    `query,doc_id,rank\n${queries.flatMap(({ text, candidate }) => candidate.map((doc, k) => `${text},${doc.product.id},${k + 1}\n`)).join('')}`,
  );
if (options.truth) {
  // `change` is what the candidate would do to the clicks of people, and `reordered` the same if it only reorders each
  // search's own results. `attraction` is a pair's mean over people's searches.
  const attraction = queries.flatMap(({ text, docs }) =>
    docs.filter((doc) => doc.searches).map((doc) => [`${text},${doc.product.id}`, doc.attracted / doc.searches]),
  );
  const robots = Array.from({ length: 2 * ROBOTS }, (_, i) => `u${users.length + i}`).filter((_, i) =>
    i < ROBOTS ? options.bots : options.clickers,
  );
  const [change, reordered] = [expected.candidate, expected.reordered].map((clicks) => clicks / expected.logged - 1);
  writeFileSync(
    options.truth,
    JSON.stringify({
      examination: examination.map((looks, k) => looks * (reached[k] / lengths[k])),
      change,
      reordered,
      robots,
      attraction: Object.fromEntries(attraction),
    }),
  );
}
