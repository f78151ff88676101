import { InputError } from '../../../util/errors.ts';
import { clamp } from '../../../util/math.ts';
import { documentsOf, type Dataset } from './dataset.ts';

/** Maps the training range of each feature to [-1, 1]. `mean` stands in for a missing value. */
export interface Scaling {
  kind: 'linear' | 'log';
  features: { name: string; min: number; max: number; mean: number }[];
}

/** Features that never vary in training are left out, along with the `ignored` ones. */
export function fitScaling(data: Dataset, kind: Scaling['kind'], ignored: readonly string[] = []): Scaling {
  const { featureNames } = data;
  const seen = featureNames.map((name) => ({ name, min: Infinity, max: -Infinity, total: 0, count: 0 }));
  for (const doc of documentsOf(data, data.parts.train)) {
    seen.forEach((feature, column) => {
      const value = data.features[doc * seen.length + column];
      if (!Number.isFinite(value)) return;
      feature.min = Math.min(feature.min, value);
      feature.max = Math.max(feature.max, value);
      feature.total += value;
      feature.count++;
    });
  }
  const features = seen
    .filter(({ name, min, max }) => max > min && !ignored.includes(name))
    .map(({ name, min, max, total, count }) => ({ name, min, max, mean: total / count }));
  if (!features.length) throw new InputError('No feature varies among the training documents.');
  return { kind, features };
}

/** One row per document. Values beyond the training range are clamped, and a feature that the data lacks is 0. */
export function scaledFeatures(
  data: Pick<Dataset, 'featureNames' | 'features'>,
  { kind, features }: Scaling,
): Float32Array {
  const columnOf = new Map(data.featureNames.map((name, column) => [name, column]));
  const columns = features.map(({ name }) => columnOf.get(name) ?? -1);
  const stretch = kind === 'log' ? Math.log1p : (x: number): number => x;
  const spans = features.map(({ min, max }) => stretch(max - min));
  const documents = data.features.length / data.featureNames.length;
  const scaled = new Float32Array(documents * features.length);
  for (let doc = 0, next = 0; doc < documents; doc++) {
    for (let i = 0; i < features.length; i++) {
      const { min, max, mean } = features[i];
      const value = columns[i] < 0 ? 0 : data.features[doc * data.featureNames.length + columns[i]];
      scaled[next++] = (2 * stretch(clamp(Number.isNaN(value) ? mean : value, min, max) - min)) / spans[i] - 1;
    }
  }
  return scaled;
}
