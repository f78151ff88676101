import { weightsOf, type FittedModel } from '../models/fitted.ts';
import { isNetwork, isPairwise, lastClickCell } from '../models/model.ts';
import { range } from '../util/math.ts';

type Nested = number | Nested[] | { [key: string]: Nested };

/** The small tables of a model by name, as plain data. */
export type Parameters = Record<string, Nested>;

/**
 * A global table is a number, one by rank a list, one by last click a list of lists (by rank, then by the rank of the
 * last click with 0 for none), and one by grade an object. With layouts, these stand under `web` and `vertical`.
 * Examination is relative to rank 1, as only that is identified.
 */
export function parametersOf(fitted: FittedModel): Parameters {
  const { model, tables, depth } = fitted;
  const entries = model.tables.flatMap(({ name, by, layout, fixed }, index): [string, Nested][] => {
    if (isPairwise(by) || isNetwork(by)) return [];
    if (by === 'part') return [[name, weightsOf(fitted)]];
    const isRelative =
      !fixed &&
      by !== 'grade' &&
      model.components.some(({ roles }) => roles.examination === name && roles.attraction !== 1);
    const scale = isRelative ? tables[index].values[0] : 1;
    const all = Array.from(tables[index].values, (value) => value / scale);
    const shaped = (values: number[]): Nested => {
      if (by === 'global') return values[0];
      if (by === 'last-click')
        return range(depth).map((rank) => values.slice(lastClickCell(rank, 0), lastClickCell(rank + 1, 0)));
      return by === 'grade'
        ? Object.fromEntries(values.map((value, entry) => [entry ? entry - 1 : 'none', value]))
        : values;
    };
    const half = (side: number): Nested => shaped(all.filter((_, entry) => entry % 2 === side));
    return [[name, layout ? { web: half(0), vertical: half(1) } : shaped(all)]];
  });
  return Object.fromEntries(entries);
}
