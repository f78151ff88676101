import { range } from '../../../util/math.ts';
import { gaussian, seeded } from '../../../util/random.ts';
import { partsOf, type Dataset } from './dataset.ts';

const QUERIES = { train: 1000, valid: 200, test: 300 };
const CANDIDATES = 15;

/** Each feature's weight in the true relevance, and in the old ranker, which trusts popularity too much. */
const FEATURES: [name: string, truth: number, old: number][] = [
  ['title match', 0.55, 0.25],
  ['body match', 0.45, 0.15],
  ['semantic match', 0.5, 0],
  ['anchor match', 0.25, 0],
  ['freshness', 0.2, -0.2],
  ['spam score', -0.3, 0],
  ['popularity', 0.05, 0.75],
  ['inbound links', 0, 0.45],
  ['length', -0.1, 0.25],
  ['address depth', -0.15, 0],
  ['images', 0, 0],
  ['load time', 0, 0],
];

/** Relevance above each of these earns a grade more. */
const THRESHOLDS = [-0.5, 0.3, 1, 1.7];

/** A simulated world with grades from 0 to 4, whose documents come in the order of a weak old ranker. */
export function sampleDataset(seed = 0): Dataset {
  const random = seeded(seed);
  const queries = QUERIES.train + QUERIES.valid + QUERIES.test;
  const documents = range(queries).flatMap(() =>
    range(CANDIDATES)
      .map((index) => {
        const features = FEATURES.map(() => gaussian(random));
        const weighted = (column: 1 | 2): number => features.reduce((s, x, i) => s + x * FEATURES[i][column], 0);
        const relevance = weighted(1) + 0.3 * gaussian(random);
        const grade = THRESHOLDS.filter((threshold) => relevance > threshold).length;
        // The old ranker also uses signals that are not among the features.
        return { name: `doc ${index + 1}`, features, grade, old: weighted(2) + 0.5 * gaussian(random) };
      })
      .sort((a, b) => b.old - a.old),
  );
  return {
    name: 'Simulated sample',
    format: 'sample',
    featureNames: FEATURES.map(([name]) => name),
    features: Float32Array.from(documents.flatMap(({ features }) => features)),
    start: Int32Array.from(range(queries + 1), (query) => query * CANDIDATES),
    queryNames: range(queries).map((query) => String(query + 1)),
    documentNames: documents.map(({ name }) => name),
    grades: Float32Array.from(documents, ({ grade }) => grade),
    maxGrade: THRESHOLDS.length,
    hasGrades: true,
    parts: partsOf(queries, (q) => (q < QUERIES.train ? 'train' : q < queries - QUERIES.test ? 'valid' : 'test')),
    oddities: [],
  };
}
