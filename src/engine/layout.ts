import type { Sessions } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import { ROLES, tableOf, type Component, type Model, type Role, type Table } from '../models/model.ts';
import { networkProbabilities } from '../models/network.ts';
import { entriesOf } from '../models/tables.ts';

export interface Segment {
  table: Table;
  offset: number;
  size: number;
}

/** All of a model's probabilities stand in one vector: its constants, then table after table. */
export interface Layout {
  model: Model;
  constants: number[];
  segments: Segment[];
  size: number;
}

/** The slot of the constant 1. */
export const CERTAIN = 0;

export function layoutOf(model: Model, sizes: readonly number[]): Layout {
  const bindings = model.components.flatMap(({ roles }) => Object.values(roles));
  const constants = [...new Set([1, ...bindings.filter((binding) => typeof binding === 'number')])];
  let size = constants.length;
  const segments = model.tables.map((table, index) => {
    size += sizes[index];
    return { table, offset: size - sizes[index], size: sizes[index] };
  });
  return { model, constants, segments, size };
}

export function vectorOf(layout: Layout, tables: readonly ArrayLike<number>[]): Float64Array {
  const vector = new Float64Array(layout.size);
  vector.set(layout.constants);
  layout.segments.forEach(({ offset }, index) => vector.set(tables[index], offset));
  return vector;
}

/** A fitted model's vector for some sessions. A network's table has one entry for each of their results. */
export function flatten({ model, tables }: FittedModel, sessions: Sessions): { layout: Layout; vector: Float64Array } {
  const values = tables.map((table) => (table.network ? networkProbabilities(table.network, sessions) : table.values));
  const layout = layoutOf(
    model,
    values.map(({ length }) => length),
  );
  return { layout, vector: vectorOf(layout, values) };
}

/** Result i reads slot `offset + entries[i & mask]`. With mask 0 all read one slot, and no branch is needed. */
export interface Binding {
  offset: number;
  entries: Int32Array;
  mask: 0 | -1;
  /** How far the slot moves for each rank of the latest click; 0 if it does not. */
  clickStride: number;
  /** Whether counts are wanted for it. */
  isLearned: boolean;
}

export interface BoundComponent extends Pick<Component, 'family' | 'part' | 'intent'> {
  /** The roles of the other family, and absent ones, read the constant 1. */
  roles: Record<Role, Binding>;
}

export function slotOf({ offset, entries, mask }: Binding, result: number): number {
  return offset + entries[result & mask];
}

/** Tells each role of each component which slot it reads for each result. */
export function bind(layout: Layout, sessions: Sessions): BoundComponent[] {
  const { model, constants, segments } = layout;
  const single = new Int32Array(1);
  const cache = new Map<string, Int32Array | null>();
  const bindingOf = (component: Component, role: Role): Binding => {
    const segment = segments[tableOf(model, component, role)];
    if (!segment) {
      const offset = constants.indexOf((component.roles[role] as number | undefined) ?? 1);
      return { offset, entries: single, mask: 0, clickStride: 0, isLearned: false };
    }
    const { table, offset, size } = segment;
    const kind = `${table.by} ${table.layout}`;
    if (!cache.has(kind)) cache.set(kind, entriesOf(table, size, sessions));
    const entries = cache.get(kind);
    const clickStride = table.by === 'last-click' ? (table.layout ? 2 : 1) : 0;
    return { offset, entries: entries ?? single, mask: entries ? -1 : 0, clickStride, isLearned: !table.fixed };
  };
  return model.components.map((component) => {
    const roles = [...ROLES.position, ...ROLES.chain].map((role) => [role, bindingOf(component, role)]);
    return {
      family: component.family,
      part: component.part,
      intent: component.intent,
      roles: Object.fromEntries(roles),
    };
  });
}
