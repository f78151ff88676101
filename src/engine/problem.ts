import { blocksOf } from '../kernels/frame.ts';
import type { Sessions } from '../log/click-log.ts';
import { rowRange } from '../log/selection.ts';
import { resultCount } from '../log/statistics.ts';
import { usesFeatures } from '../models/model.ts';
import { withPagers } from '../models/pages.ts';
import { mergeCells, type Rows } from './cells.ts';
import { bind, CERTAIN, slotOf, type Binding, type Layout } from './layout.ts';
import { BLOCK } from './row-order.ts';

/** The probability given to a click that a model rules out, such as the cascade's second. */
export const IMPOSSIBLE = 1e-8;

/**
 * - `exact`: the expected counts of EM.
 * - `exposure`: in the position family, a coin's successes are the clicks, and its trials the chance that the other
 *   coins succeed. That is linear in the others, so a noisy estimate of them does not bend it. Chains count exactly.
 * - `classic`: attraction has one trial per impression, examined or not.
 * - `last-click`: a chain's user is taken to have stopped at the last click.
 */
export type Counting = 'exact' | 'exposure' | 'classic' | 'last-click';

/** All that a pass needs: rows of clicks, and the slot behind each coin. It knows no model by name. */
export interface Problem extends Rows {
  layout: Layout;
  counting: Counting;
  /** The weighted number of results that were shown. */
  results: number;
}

export function problemOf(layout: Layout, shown: Sessions, counting: Counting = 'exact'): Problem {
  const [first, second] = layout.model.components;
  if (second || first.family !== 'position' || usesFeatures(layout.model) || !shown.rows)
    return unmergedProblemOf(layout, shown, counting);
  const edges = blocksOf(shown.start, shown.rows, BLOCK);
  // One at a time, so that the unmerged entries of the whole log are never held.
  function* blocks(): Generator<Rows> {
    for (let block = 1; block < edges.length; block++)
      yield unmergedProblemOf(layout, rowRange(shown, edges[block - 1], edges[block]));
  }
  const results = shown.pair.length * (layout.model.pages ? 2 : 1);
  return { layout, counting, results: resultCount(shown), ...mergeCells(blocks(), results) };
}

/** With the rows of the sessions, as they are. */
export function unmergedProblemOf(layout: Layout, shown: Sessions, counting: Counting = 'exact'): Problem {
  const sessions = withPagers(layout.model, shown);
  const components = bind(layout, sessions);
  const shifted = new Set<Int32Array>();
  for (const { roles } of components) {
    if (roles.examination.clickStride && !shifted.has(roles.examination.entries)) {
      shiftByLastClick(roles.examination, sessions);
      shifted.add(roles.examination.entries);
    }
    if (roles.exploration.offset !== CERTAIN) roles.exploration = whereExploring(roles.exploration, sessions);
  }
  const { rows, start, count: weight, intent, click } = sessions;
  return { layout, components, counting, rows, start, weight, intent, click, results: resultCount(shown) };
}

/** In place: the entries of a `last-click` table are never the log's own array. */
function shiftByLastClick({ entries, clickStride }: Binding, { rows, start, rank, click }: Sessions): void {
  for (let row = 0; row < rows; row++) {
    for (let i = start[row], lastClick = 0; i < start[row + 1]; i++) {
      entries[i] += clickStride * lastClick;
      if (click[i]) lastClick = rank[i] + 1;
    }
  }
}

/** Exploration is tossed only for an ordinary result below a clicked vertical one. */
function whereExploring(binding: Binding, { rows, start, vertical, click }: Sessions): Binding {
  const entries = new Int32Array(click.length).fill(CERTAIN);
  for (let row = 0; row < rows; row++) {
    for (let i = start[row], isBelow = 0; i < start[row + 1]; i++) {
      if (isBelow && !vertical[i]) entries[i] = slotOf(binding, i);
      isBelow |= vertical[i] & click[i];
    }
  }
  return { ...binding, offset: 0, entries, mask: -1 };
}
