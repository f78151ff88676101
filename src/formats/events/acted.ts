import { LIMITS } from '../../log/limits.ts';
import { TextTable } from '../../log/texts.ts';
import { OptionalColumn } from '../../util/arrays.ts';
import { InputError } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { isTaken, OriginColumn, type Origin } from './origin.ts';

/** A click with a row of its own. Ids are numbers from the events' keys. -1, NaN or '' stand for what it lacks. */
export interface Click {
  origin: Origin;
  line: number;
  /** Its place among the shown results in the files. */
  order: number;
  search: number;
  user: number;
  time: number;
  query: string;
  document: string;
  rank: number;
  page: number;
}

const whole = (): OptionalColumn => new OptionalColumn(new Int32Array(0), -1);

/** Clicks, held in columns until their lists are known. */
export class Acted {
  length = 0;
  private readonly origins = new OriginColumn();
  private readonly texts = new TextTable();
  private readonly line = whole();
  private readonly order = whole();
  private readonly search = whole();
  private readonly user = whole();
  private readonly rank = whole();
  private readonly page = whole();
  private readonly query = whole();
  private readonly document = whole();
  private readonly time = new OptionalColumn(new Float64Array(0), NaN);

  add(click: Click): void {
    const at = this.length++;
    if (at === LIMITS.events) {
      throw new InputError(
        `The log goes past the limit of ${formatCount(LIMITS.events)} click events. Export a shorter period.`,
      );
    }
    this.origins.set(at, click.origin);
    this.line.set(at, click.line);
    this.order.set(at, click.order);
    this.search.set(at, click.search);
    this.user.set(at, click.user);
    this.rank.set(at, click.rank);
    this.page.set(at, click.page);
    this.time.set(at, click.time);
    if (click.query) this.query.set(at, this.texts.intern(0, 0, click.query));
    if (click.document) this.document.set(at, this.texts.intern(0, 0, click.document));
  }

  get hasSearches(): boolean {
    return this.search.isUsed;
  }

  /** The search ids that the taken events name. */
  searches(): Set<number> {
    const ids = new Set<number>();
    for (let at = 0; at < this.length; at++) if (isTaken(this.origins.get(at))) ids.add(this.search.get(at));
    ids.delete(-1);
    return ids;
  }

  at(index: number): Click {
    return {
      origin: this.origins.get(index),
      line: this.line.get(index),
      order: this.order.get(index),
      search: this.search.get(index),
      user: this.user.get(index),
      rank: this.rank.get(index),
      page: this.page.get(index),
      time: this.time.get(index),
      query: this.textAt(this.query.get(index)),
      document: this.textAt(this.document.get(index)),
    };
  }

  private textAt(id: number): string {
    return id < 0 ? '' : this.texts.text(id);
  }
}
