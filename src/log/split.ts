import { indices } from '../util/arrays.ts';
import { InputError } from '../util/errors.ts';
import { clamp, sum } from '../util/math.ts';
import { seeded } from '../util/random.ts';
import type { ClickLog, Searches, Sessions } from './click-log.ts';
import { pairPlaces } from './places.ts';
import { screened, type Screening, type ScreeningOptions } from './screening.ts';
import { deal, endOf, merge, select, take, type Selection } from './selection.ts';
import { queryCounts } from './statistics.ts';

export interface SplitOptions extends ScreeningOptions {
  /** `order` holds out the latest sessions, or without times the last; `time` insists on times. */
  split: 'random' | 'order' | 'time';
  testShare: number;
  seed: number;
  depth: number | null;
  minLength: number;
  minQuerySessions: number;
  dropClickless: boolean;
  dropUnseenQueries: boolean;
}

export const SPLIT_DEFAULTS: SplitOptions = {
  split: 'random',
  testShare: 0.2,
  seed: 1,
  depth: null,
  minLength: 1,
  minQuerySessions: 1,
  dropClickless: false,
  dropUnseenQueries: false,
  keepRobots: false,
  scrolling: 'auto',
  fixedSlots: 'auto',
};

export interface Split {
  train: Sessions;
  /** The training sessions themselves if none were held out. */
  test: Sessions;
  source: 'random' | 'order' | 'time' | 'file' | 'none';
  /** Sessions that the filters left out, those of robots included. */
  filtered: number;
  /** How long filtering, merging and dividing took. */
  seconds: number;
  /** For the checks. It may hold the whole log, so it is not sent to other threads. */
  screening?: Screening;
}

const NO_SESSION = 'The filters leave no session to train on. Loosen them.';

type Whole = Sessions & Pick<ClickLog, 'firstTestRow' | 'context'>;

/** Filters a log and divides it into merged training and test sessions. A separate test file overrides `split`. */
export function splitLog(
  whole: Whole,
  options: SplitOptions,
  { features = false, shared = false, organic = false } = {},
): Split {
  const began = performance.now();
  const cut = { depth: options.depth ?? undefined, features, shared };
  const { people, screening } = screened(whole, filteredCounts(whole, options), options);
  const log = { ...whole, ...(organic && screening.searches ? screening.searches : people) };
  const { count } = log;
  const total = sum(count.subarray(0, log.firstTestRow));
  if (!total) throw new InputError(NO_SESSION);
  const wanted = options.testShare > 0 ? clamp(Math.max(1, Math.round(options.testShare * total)), 0, total - 1) : 0;
  const source = log.firstTestRow < log.rows ? 'file' : wanted ? wayOf(log, options.split) : 'none';

  let parts: Selection[];
  if (source === 'random') {
    parts = deal(log, merge(log, select(count), cut), wanted, seeded(options.seed));
  } else {
    const held = new Float64Array(log.rows);
    let missing = source === 'file' ? sum(count) - total : wanted;
    const time = source === 'time' ? log.context!.time! : undefined;
    const order = time && inTimeOrder(time);
    let row = -1;
    for (let place = log.rows - 1; missing > 0; place--) {
      row = order?.[place] ?? place;
      missing -= held[row] = Math.min(missing, count[row]);
    }
    // A total's clicks and skips lie in two rows, so a cut between equal times would take one kind.
    if (time && log.vocabulary.isTotals) time.forEach((own, other) => own >= time[row] && (held[other] = count[other]));
    parts = [count.map((all, row) => all - held[row]), held].map((part) => merge(log, select(part), cut));
  }

  if (!parts[0].rows.length) throw new InputError('The totals are all of one time, so split them at random.');
  const train = take(log, parts[0], cut);
  let held = parts[1];
  if (options.dropUnseenQueries) {
    const seen = queryCounts(train);
    held = select(
      held.count.map((sessions, place) => (seen[log.query[held.rows[place]]] ? sessions : 0)),
      held.rows,
    );
  }
  if (source !== 'none' && !held.rows.length)
    throw new InputError('The filters leave no session to test on. Loosen them.');
  const filtered = sum(whole.count) - sum(train.count) - sum(held.count);
  const test = source === 'none' ? train : take(log, held, cut);
  if (source !== 'none') train.vocabulary.heldOutPlace = pairPlaces(test).place;
  return { train, test, source, filtered, screening, seconds: (performance.now() - began) / 1000 };
}

/** Every session that passes the filters, those of a test file too, with nothing held out and no ads or pinned results. */
export function unsplit(log: Searches, options: SplitOptions, features = false): Split {
  return splitLog({ ...log, firstTestRow: log.rows }, { ...options, testShare: 0 }, { features, organic: true });
}

/** As `unsplit`, for work that only counts. A log with times is read search by search anyway, so it is not merged. */
export function unmergedSplit(whole: Searches, options: SplitOptions): Split {
  if (options.depth || !whole.context?.time) return unsplit(whole, options);
  const { screening } = screened(whole, filteredCounts({ ...whole, firstTestRow: whole.rows }, options), options);
  const searches = screening.searches!;
  if (!sum(searches.count)) throw new InputError(NO_SESSION);
  return {
    train: searches,
    test: searches,
    source: 'none',
    filtered: sum(whole.count) - sum(searches.count),
    screening,
    seconds: 0,
  };
}

function wayOf({ context, vocabulary }: Whole, split: SplitOptions['split']): SplitOptions['split'] {
  if (split === 'random') return split;
  if (context?.timeDoubt) throw new InputError(`The log cannot be split by time yet. ${context.timeDoubt}`);
  if (context?.time) return 'time';
  if (split === 'order' && !vocabulary.isTotals) return split;
  throw new InputError('The log has no times to split by. Choose its time column (--time-column), or split at random.');
}

/** The rows, with those of no known time first. */
function inTimeOrder(time: Float64Array): Int32Array {
  const known = time.map((value) => (Number.isNaN(value) ? -Number.MAX_VALUE : value));
  return indices(time.length).sort((a, b) => known[a] - known[b] || a - b);
}

function filteredCounts(log: Whole, { depth, minLength, minQuerySessions, dropClickless }: SplitOptions): Float64Array {
  if (!depth && minLength === 1 && minQuerySessions === 1 && !dropClickless) return log.count;
  if (log.vocabulary.isTotals && (dropClickless || minLength > 1)) {
    throw new InputError('Totals hold no sessions, so they cannot be filtered by their length or their clicks.');
  }
  const frequency = queryCounts({ ...log, rows: log.firstTestRow });
  return log.count.map((count, row) => {
    const [from, to] = [log.start[row], endOf(log, row, depth ?? undefined)];
    const isShort = to === from || log.start[row + 1] - from < minLength;
    const isRare = minQuerySessions > 1 && frequency[log.query[row]] < minQuerySessions;
    return isShort || isRare || (dropClickless && !log.click.subarray(from, to).includes(1)) ? 0 : count;
  });
}
