import { ROLES, type Role } from '../../models/model.ts';
import type { Binding } from '../layout.ts';
import type { Problem } from '../problem.ts';

/** One role of one component. */
export interface Coin {
  component: number;
  role: Role;
  binding: Binding;
  /** The plane of `keys` that holds its entries; -1 if all results read one slot. */
  keyPlane: number;
  /** Where its counts go: a plane with a place per result or per row, or nowhere. */
  counted: 'result' | 'row' | 'never';
  countPlane: number;
}

/**
 * How a problem's buffers are arranged. `keys` holds planes of one integer per result, the clicks first. The pass
 * writes planes of one pair per result, a scratch plane first, and then planes of one pair per row: the
 * log-likelihood, the mixture's coins, and the coins that read one slot.
 */
export interface Planes {
  coins: Coin[];
  entries: Int32Array[];
  mixtureCoins: number;
  mixtureOffset: number;
  resultPlanes: number;
  rowPlanes: number;
}

/** These coins are tossed only after a click, so other results have no counts for them. */
export const AFTER_CLICK: Role[] = ['satisfaction', 'afterUnsatisfied', 'afterSatisfied'];

export function planesOf({ components, layout }: Problem): Planes {
  const mixture = layout.segments.find(({ table }) => table.by === 'part');
  const mixtureCoins = mixture?.size ?? 0;
  const entries: Int32Array[] = [];
  const used = { result: 1, row: 1 + mixtureCoins, never: 0 };
  const coins = components.flatMap(({ family, roles }, component) =>
    ROLES[family].map((role): Coin => {
      const binding = roles[role];
      if (binding.mask && !entries.includes(binding.entries)) entries.push(binding.entries);
      const counted = !binding.isLearned ? 'never' : binding.mask ? 'result' : 'row';
      const keyPlane = binding.mask ? 1 + entries.indexOf(binding.entries) : -1;
      return { component, role, binding, keyPlane, counted, countPlane: used[counted]++ };
    }),
  );
  return {
    coins,
    entries,
    mixtureCoins,
    mixtureOffset: mixture?.offset ?? 0,
    resultPlanes: used.result,
    rowPlanes: used.row,
  };
}
