// Writes a simulated shop's export into a folder. The walk-through's files in public/example come from its defaults.
// The shop's ranker is flawed: it favours a high margin, which shoppers care nothing for.
//
//   node scripts/example-shop.mjs FOLDER [--searches 6000] [--queries 120] [--seed 1] [--truth]
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';

const text = (value) => ({ type: 'string', default: value });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { searches: text('6000'), queries: text('120'), seed: text('1'), truth: { type: 'boolean' } },
});
const [folder] = positionals;
if (!folder) throw new Error('Name the folder to write to.');

let state = 7919 * Number(values.seed) + 104729;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
const sigmoid = (x) => 1 / (1 + Math.exp(-x));

const STYLES = 'oak steel linen folding vintage cordless ceramic outdoor bamboo leather glass'.split(' ');
const GOODS = 'desk lamp chair shelf kettle rug mirror basket stool clock vase tray bench'.split(' ');
const SERIES = 'Alder Birch Cedar Dune Ember Fjord Grove Heath Isle Juniper'.split(' ');
const SHOWN = 8;
/** Examination is rank to the power of minus this. */
const BIAS = { desktop: 0.8, mobile: 1.2 };
/** The query for which the shop has nothing that attracts. */
const UNSTOCKED = 6;

const queries = Array.from({ length: Number(values.queries) }, (_, q) => {
  const round = Math.floor(q / (STYLES.length * GOODS.length));
  const name = `${STYLES[q % STYLES.length]} ${GOODS[q % GOODS.length]}${round ? ` ${round}` : ''}`;
  const level = q === UNSTOCKED ? -4.8 : -1.4 + 0.3 * normal();
  const products = SERIES.map((series, place) => {
    const [match, cost, stars, margin] = [normal(), normal(), normal(), normal()];
    return {
      id: `P${1000 + SERIES.length * q + place}`,
      title: `${series} ${name}`,
      features: [
        (8 + 2 * match).toFixed(1),
        Math.round(60 * Math.exp(0.4 * cost)),
        (5 * sigmoid(1.4 + 0.6 * stars)).toFixed(1),
        (0.6 * sigmoid(margin)).toFixed(2),
      ],
      attraction: sigmoid(level + 0.6 * match - 0.4 * cost + 0.5 * stars + 0.3 * normal()),
      basket: sigmoid(-1.2 - 0.7 * cost + 0.3 * normal()),
      score: 0.5 * match + margin,
      newScore: 0.6 * match + 0.5 * stars + 0.2 * margin,
    };
  });
  return { name, products };
});

const csv = (header, rows) => [header, ...rows.map((cells) => cells.join())].join('\n') + '\n';
const byScore = (products, scoreOf) =>
  products
    .map((product) => ({ product, score: scoreOf(product) }))
    .sort((a, b) => b.score - a.score)
    .map(({ product }) => product);

const searches = Number(values.searches);
const rows = Array.from({ length: searches }, (_, search) => {
  const { name, products } = queries[Math.floor(random() ** 2.5 * queries.length)];
  const time = new Date(Date.UTC(2025, 2, 3) + (28 * 86_400_000 * search) / searches).toJSON().slice(0, 19);
  const device = random() < 0.5 ? 'mobile' : 'desktop';
  const shown = byScore(products, ({ score }) => score + 0.5 * normal()).slice(0, SHOWN);
  return shown.map(({ id, features, attraction, basket }, k) => {
    const clicked = random() < attraction * (k + 1) ** -BIAS[device];
    return [`s${search}`, time, device, name, k + 1, id, ...features, +clicked, +(clicked && random() < basket)];
  });
});

const FEATURES = 'text_score,price,stars,margin';
const eachProduct = (cellsOf) => queries.flatMap(({ name, products }) => products.map((own) => cellsOf(own, name)));
const files = {
  'searches.csv.gz': gzipSync(
    csv(`search_id,timestamp,device,query,position,product_id,${FEATURES},clicked,basket`, rows.flat()),
    { level: 9 },
  ),
  'products.csv': csv(
    'product_id,title',
    eachProduct(({ id, title }) => [id, title]),
  ),
  // It reorders the eight that the old ranker usually shows.
  'new-ranking.csv': csv(
    'query,product_id,rank',
    queries.flatMap(({ name, products }) =>
      byScore(byScore(products, ({ score }) => score).slice(0, SHOWN), ({ newScore }) => newScore).map(({ id }, k) => [
        name,
        id,
        k + 1,
      ]),
    ),
  ),
};
if (values.truth) {
  const cellsOf = ({ id, features, score, attraction, basket }, name) => [
    name,
    id,
    ...features,
    score,
    attraction,
    basket,
  ];
  files['truth.csv'] = csv(`query,product_id,${FEATURES},logged_score,attraction,basket`, eachProduct(cellsOf));
}
mkdirSync(folder, { recursive: true });
for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
