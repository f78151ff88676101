import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FILE_DEFAULTS } from '../../src/benches/recommenders/data/options.ts';
import { readInteractions } from '../../src/benches/recommenders/data/read.ts';
import { withNewcomers } from '../../src/benches/recommenders/hybrid/newcomers.ts';
import { recommend } from '../../src/benches/recommenders/recommend.ts';
import { modelJson, parseModel } from '../../src/benches/recommenders/saved-model.ts';
import { train } from '../../src/benches/recommenders/train.ts';
import { blobSource } from '../../src/formats/bytes/source.ts';
import { range } from '../../src/util/math.ts';
import { job } from './helpers.ts';

const sources = (files) => Object.entries(files).map(([name, content]) => blobSource(new Blob([content]), name));
const add = (model, files) => withNewcomers(model, sources(files), FILE_DEFAULTS);
const csv = (header, rows) => [header, ...rows].join('\n');
const saved = (name) =>
  parseModel(JSON.parse(readFileSync(new URL(`../fixtures/recommenders/${name}`, import.meta.url), 'utf8')));

// Readers of the north like poems, and those of the south novels.
const { data } = await readInteractions(
  sources({
    'likes.csv': csv(
      'user,item',
      range(40).flatMap((user) => range(5).map((step) => `u${user},i${(user + 2 * step) % 30}`)),
    ),
    'users.csv': csv(
      'user,region',
      range(40).map((user) => `u${user},${user % 2 ? 'north' : 'south'}`),
    ),
    'items.csv': csv(
      'item,kind,length',
      range(30).map((item) => `i${item},${item % 2 ? 'poem' : 'novel'},${(item + 1) / 40}`),
    ),
  }),
  FILE_DEFAULTS,
);
const trained = async (model, userFeatures) =>
  parseModel(JSON.parse(modelJson(await train(data, job(model, { userFeatures, factors: 4, epochs: 50 })))));
const NEW = {
  'new-items.csv':
    'item,title,length,kind,colour\nx,Odes,0.1,poem,red\ny,Saga,0.125,novel,\nz,Blank,0,opera,\ni0,Known,1,poem,',
  'new-users.csv': 'user,region\nann,north\nbo,south',
};

test('a new user or item scores as one that was trained on with the same features', async () => {
  const old = await trained('hybrid-metadata', 'metadata');
  const { model, users, items, warnings } = await add(old, NEW);
  expect([users, items]).toEqual([
    ['ann', 'bo'],
    ['x', 'y'],
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/colour=red.*kind=opera/),
    expect.stringContaining('1 new item without a known feature: "z"'),
  ]);
  const scores = async (own, user, ids) =>
    (await recommend(own, user, ids)).newItems.map(({ score }) => expect.closeTo(score, 5));
  expect((await recommend(model, 'ann', items)).newItems.map(({ score }) => score)).toEqual(
    await scores(old, 'u1', ['i3', 'i4']),
  );
});

test.each([
  ['with its own vectors too', () => trained('hybrid', 'both')],
  ['from a stored file', () => saved('hybrid-features-v1.json')],
])('a model %s gives newcomers what their region likes, and keeps them when saved', async (_, open) => {
  const { model, items } = await add(await open(), NEW);
  const reopened = parseModel(JSON.parse(modelJson(model)));
  const first = async (user) => (await recommend(reopened, user, items)).newItems[0].title;
  expect([await first('ann'), await first('bo')]).toEqual(['Odes', 'Saga']);
});

test.each([
  ['hybrid-indicator', NEW, /no vectors of user features/],
  ['hybrid', { 'a.csv': 'item,sort\nx,poem' }, /No new item has a feature that the model knows/],
  ['hybrid', { 'a.csv': 'item,kind\ni1,poem' }, /already knows every/],
  ['hybrid', { 'a.csv': 'user,item\nu1,i1' }, /holds interactions/],
])('%s refuses what it cannot score (%#)', async (model, files, message) => {
  await expect(add(await trained(model, 'indicator'), files)).rejects.toThrow(message);
});

test('a model that was saved without its features says so', async () => {
  await expect(add(saved('hybrid-v1.json'), { 'a.csv': 'item,kind\nx,poem' })).rejects.toThrow(
    /no vectors of item features/,
  );
});
