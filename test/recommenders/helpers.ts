import { expect } from 'vitest';
import { Ids } from '../../src/benches/recommenders/data/interactions.ts';
import { sampleInteractions } from '../../src/benches/recommenders/data/sample.ts';
import { listOf } from '../../src/benches/recommenders/lists.ts';
import { systemOf } from '../../src/benches/recommenders/systems.ts';

export const small = sampleInteractions(120, 160);

export const job = (model, settings = {}, repeat = 0) => ({
  model,
  settings: { ...systemOf(model).defaults, ...settings },
  repeat,
});

/** From rows of [user, item, rating, time]. */
export function table(rows) {
  const [users, items] = [new Ids(), new Ids()];
  return {
    name: 'table',
    user: Int32Array.from(rows, ([user]) => users.indexOf(user)),
    item: Int32Array.from(rows, ([, item]) => items.indexOf(item)),
    rating: rows[0].length > 2 ? Float32Array.from(rows, (row) => row[2]) : null,
    time: rows[0].length > 3 ? Float64Array.from(rows, (row) => row[3]) : null,
    userIds: users.list,
    itemIds: items.list,
    titles: items.list,
    itemFeatures: null,
    userFeatures: null,
  };
}

export const lists = (groups) => Array.from({ length: groups.start.length - 1 }, (_, at) => [...listOf(groups, at)]);

/** `loss` must add its gradient to the tables. Checks every `stride`-th parameter by central differences. */
export async function expectGradient(tables, loss, { step = 1e-3, tolerance = 2e-3, stride = 1 } = {}) {
  await loss();
  const gradients = tables.map(({ gradient }) => gradient.slice());
  let largest = 0;
  for (const [index, { values }] of tables.entries()) {
    for (let k = 0; k < values.length; k += stride) {
      const value = values[k];
      values[k] = value + step;
      const above = await loss();
      values[k] = value - step;
      const below = await loss();
      values[k] = value;
      const slope = (above - below) / (2 * step);
      expect(Math.abs(gradients[index][k] - slope), `table ${index}, value ${k}`).toBeLessThan(
        tolerance * (1 + Math.abs(slope)),
      );
      largest = Math.max(largest, Math.abs(slope));
    }
  }
  expect(largest).toBeGreaterThan(20 * tolerance);
}
