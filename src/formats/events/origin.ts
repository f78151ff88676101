import type { ImportReport } from '../../log/report.ts';
import { OptionalColumn } from '../../util/arrays.ts';
import type { Meaning } from '../mapping/actions.ts';
import type { Vendor } from '../mapping/vendors.ts';

/** One kind of event in a log. Whether it is taken is known only once all are read. */
export interface Action extends Meaning {
  name: string;
  count: number;
  /** Whether any of its events names a result. */
  hasResults: boolean;
  isTaken: boolean;
  /** Whether it is the outcome of a click. It may be a click as well. */
  isOutcome: boolean;
  /** Its bad lines, which matter only if it is taken. */
  report: ImportReport;
}

/** What the events of one kind from one file have in common. */
export interface Origin {
  file: string;
  /**
   * Results come as `rows` that are yet to be made into lists, as a whole `list`, or as a `total`. A `search` has none,
   * and describes those with its id.
   */
  kind: 'rows' | 'list' | 'total' | 'search' | 'click';
  action?: Action;
  vendor?: Vendor;
  /** With `grid`, a rank holds a row and a column. With `order`, there is none. */
  ranks: 'given' | 'grid' | 'order';
  /** Ranks of one scope start at the same number. Without one, they start at 0. */
  scope?: string;
  /** Whether its clicks have rows of their own. */
  isJoined?: boolean;
  /** Whether these lie in another file. */
  isApart?: boolean;
  /** Whether its session id names one search, and not a visit. */
  hasSearchIds?: boolean;
  /** Whether it has a column for the query, or takes it from other events with the same id. */
  hasQueries?: boolean;
  borrowsQueries?: boolean;
  /** With no id at all, the query stands in for the user to join the clicks. */
  hasQueryAsUser?: boolean;
  /** Whether a search with several clicks has a row, with its list, for each. */
  hasRowPerClick?: boolean;
  hasFeatures?: boolean;
}

export function isTaken({ action }: Origin): boolean {
  return action?.isTaken ?? true;
}

/** The origin of each of many events. */
export class OriginColumn {
  private readonly origins: Origin[] = [];
  private readonly places = new Map<Origin, number>();
  private readonly column = new OptionalColumn(new Int32Array(0), 0);
  private last = 0;

  set(index: number, origin: Origin): void {
    if (origin !== this.origins[this.last]) {
      if (!this.places.has(origin)) this.places.set(origin, this.origins.push(origin) - 1);
      this.last = this.places.get(origin)!;
    }
    if (this.last) this.column.set(index, this.last);
  }

  get(index: number): Origin {
    return this.origins[this.column.get(index)];
  }
}
