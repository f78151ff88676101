import { layoutOf, type Layout } from '../engine/layout.ts';
import type { Sessions } from '../log/click-log.ts';
import { isNetwork, type Model, type Table } from '../models/model.ts';
import { filled, tableSize } from '../models/tables.ts';
import { range, sum } from '../util/math.ts';

/** A network's table has one entry per result of these sessions. */
export function layoutFor(model: Model, sessions: Sessions, compression: number): Layout {
  const sizeOf = (table: Table): number =>
    isNetwork(table.by) ? sessions.pair.length : tableSize(model, table, sessions.vocabulary, compression);
  return layoutOf(model, model.tables.map(sizeOf));
}

/** How many entries are learned. `model` is the one asked for, since a layout's may hold its mixture weights fixed. */
export function learnedCount(model: Model, { segments }: Layout): number {
  return sum(segments.map(({ size }, index) => (model.tables[index].fixed ? 0 : size)));
}

/** The textbook starts at 0.5. The parts of a mixture start apart, or equal parts would stay equal. */
export function startingValue(model: Model, table: Table, isTextbook: boolean): number {
  const users = model.components.filter(({ roles }) => Object.values(roles).includes(table.name));
  const isContinuation = users.some(({ roles }) => roles.afterSkip === table.name);
  const part = users.length === 1 || users[0]?.intent ? users[0].part : 0;
  return (isContinuation && !isTextbook ? 0.9 : 0.5) - 0.03 * part;
}

export function startingVector(
  { model, constants, segments, size: slots }: Layout,
  isTextbook: boolean,
  vector: Float64Array = new Float64Array(slots),
): Float64Array {
  vector.set(constants);
  for (const { table, offset, size } of segments) {
    if (table.fixed) vector.set(filled(size, table.fixed), offset);
    else if (table.by === 'part')
      vector.set(
        range(size).map((coin) => 1 / (size + 1 - coin)),
        offset,
      );
    else vector.fill(startingValue(model, table, isTextbook), offset, offset + size);
  }
  return vector;
}
