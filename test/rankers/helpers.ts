import { expect } from 'vitest';
import { blobSource } from '../../src/formats/bytes/source.ts';
import { groupFiles } from '../../src/benches/rankers/data/files.ts';
import { readDataset } from '../../src/benches/rankers/data/read.ts';
import { emptyImpression } from '../../src/benches/rankers/impression.ts';
import { DEFAULTS } from '../../src/benches/rankers/settings.ts';
import { Traffic } from '../../src/benches/rankers/traffic.ts';
import { train } from '../../src/benches/rankers/train.ts';
import { USERS } from '../../src/benches/rankers/users.ts';
import { seeded } from '../../src/util/random.ts';

export const THETA = [0.68, 0.61, 0.48, 0.34, 0.28, 0.2, 0.11, 0.1, 0.08, 0.06];
export const ALPHA = [0.1, 0.16, 0.28, 0.52, 1];

export const source = (name, content) => blobSource(new Blob([content]), name);

/** Reads files given as { name: content }. */
export const read = async (files) => readDataset(groupFiles(Object.entries(files).map((file) => source(...file))));

export const run = (data, contender, settings = {}, seed = 1, fitted = undefined) =>
  train(data, { contender, seed, settings: { ...DEFAULTS, ...settings }, fitted });

/** A list that shows the documents 0, 1, 2... */
export function listOf(clicks, weights = clicks.map(() => 1)) {
  const list = { ...emptyImpression(clicks.length), length: clicks.length };
  list.documents.set(list.ranks);
  list.clicks.set(clicks);
  list.weights.set(weights);
  return list;
}

export function gradientOf(loss, batch, scores) {
  const gradient = new Float64Array(scores.length);
  loss(batch, Float64Array.from(scores), gradient);
  return [...gradient];
}

export function numericGradient(value, at, step = 1e-5) {
  return at.map((x, i) => (value(at.with(i, x + step)) - value(at.with(i, x - step))) / (2 * step));
}

export function expectClose(actual, expected, tolerance = 1e-7) {
  expect(actual.length).toBe(expected.length);
  [...actual].forEach((value, i) => expect(Math.abs(value - expected[i]), `entry ${i}`).toBeLessThan(tolerance));
}

export function expectWithin(actual, expected, share) {
  expectClose(
    [...actual].map((value, i) => value / expected[i]),
    expected.map(() => 1),
    share,
  );
}

/** Lists of grades in their logged order; every part holds them all. A document's one-hot feature is `slotOf`. */
export function datasetOf(lists, slotOf = (grade, doc) => doc) {
  const grades = lists.flat();
  const width = 1 + Math.max(...grades.map(slotOf));
  const features = new Float32Array(grades.length * width);
  grades.forEach((grade, doc) => (features[doc * width + slotOf(grade, doc)] = 1));
  const start = Int32Array.of(0, ...lists.map((_, query) => lists.slice(0, query + 1).flat().length));
  const all = [...lists.keys()];
  return {
    ...{ name: 'test', format: 'ultra', features, start, maxGrade: 4, hasGrades: true, oddities: [] },
    featureNames: Array.from({ length: width }, (_, column) => String(column + 1)),
    queryNames: all.map(String),
    documentNames: grades.map((_, doc) => String(doc)),
    grades: Float32Array.from(grades),
    parts: { train: all, valid: all, test: all },
  };
}

export function worldOf(data, given = {}, user = undefined) {
  const settings = { ...DEFAULTS, ...given };
  const loggingScores = Float64Array.from(data.grades, (_, doc) => -doc);
  return { data, settings, user: user ?? USERS[settings.user], loggingScores };
}

export const trafficOf = (data, given = {}, regime = 'offline', user = undefined) =>
  new Traffic(worldOf(data, given, user), regime, seeded(7));

/** A row-per-result log in random order, where `quality` decides the clicks and `noise` does not. */
export function clickTable() {
  const random = seeded(1);
  const rows = ['session,query,document,rank,click,quality,noise'];
  for (let session = 0; session < 1500; session++) {
    for (let rank = 1; rank <= 5; rank++) {
      const quality = random();
      const click = Number(random() < quality ** 2 / rank);
      rows.push([session, `q${session}`, `d${rank}`, rank, click, quality.toFixed(3), random().toFixed(3)].join());
    }
  }
  return rows.join('\n');
}
