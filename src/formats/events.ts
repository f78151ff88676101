import type { LogBuilder } from '../log/builder.ts';
import { LIMITS } from '../log/limits.ts';
import { UNSHOWN_CLICK } from '../log/report.ts';
import { TextTable } from '../log/texts.ts';
import { InputError, quoted } from '../util/errors.ts';
import { formatCount } from '../util/text.ts';
import { cellText, numberOf } from './tables/cells.ts';
import { skippingBadLines, WHAT_TO_LOG, type LogFile, type Reading } from './reader.ts';

export interface Place {
  file: string;
  line: number;
  /** In milliseconds; NaN if unknown. */
  time: number;
}

export interface ShownList extends Place {
  search: number;
  query: string;
  /** Numbers from `EventLog.document`. */
  documents: number[];
  ranks?: number[];
}

export interface Action extends Place {
  search: number;
  name: string;
  /** -1 if the event names none. */
  document: number;
  rank: number;
}

function timeOf(cell: unknown): number {
  const number = numberOf(cell);
  if (Number.isNaN(number)) return Date.parse(cellText(cell));
  return number < 1e11 ? 1000 * number : number;
}

/** Joins lists with the actions on them, which may come in any order and in other files. */
export class EventLog {
  readonly lists: ShownList[] = [];
  readonly actions: Action[] = [];
  private readonly searches = new TextTable();
  private readonly documents = new TextTable();
  private readonly texts = new Map<string, string>();
  private readonly builder: LogBuilder;
  private records = 0;

  constructor(private readonly reading: Reading) {
    this.builder = reading.builder;
  }

  /** To be called for each record. */
  place({ source }: LogFile, line: number, timestamp: unknown): Place {
    if (++this.records > LIMITS.events) {
      throw new InputError(
        `The log goes past the limit of ${formatCount(LIMITS.events)} events. Export a table with a row per result, or a shorter period.`,
      );
    }
    return { file: source.name, line, time: timeOf(timestamp) };
  }

  search(id: string): number {
    return this.searches.intern(0, 0, id);
  }

  document(id: string): number {
    return this.documents.intern(0, 0, id);
  }

  /** One copy of a text that many events repeat. */
  shared(text: string): string {
    if (!this.texts.has(text) && this.texts.size < 1e6) this.texts.set(text, text);
    return this.texts.get(text) ?? text;
  }

  note(kind: string, { file, line }: Place, detail?: string): void {
    this.builder.report.file = file;
    this.builder.report.note(kind, line, detail);
  }

  finish(): void {
    const { builder, actions } = this;
    if (!this.lists.length && actions.length) {
      throw new InputError(`The log has events, but none of the lists that were shown. ${WHAT_TO_LOG}`);
    }
    const clickNames = this.chooseClicks();
    const shown: { list: ShownList; row: number }[][] = new Array(this.searches.size).fill(undefined);
    const add = skippingBadLines(builder, (list: ShownList, line) => {
      const earlier = (shown[list.search] ??= []);
      if (earlier.slice(-LISTS_TRIED).some((other) => isSameList(other.list, list))) {
        return this.note('lists logged again under the same id, counted once', list);
      }
      if (earlier.length) this.note('other lists under an id already used, read as sessions of their own', list);
      builder.report.file = list.file;
      const documents = list.documents.map((id) => this.documents.text(id));
      builder.add({ query: list.query, documents, ranks: list.ranks, clicks: [], line });
      earlier.push({ list, row: builder.rows - 1 });
    });
    for (const list of this.lists) add(list, list.line);

    for (const action of actions) {
      if (!clickNames.has(action.name)) continue;
      const placeIn = ({ documents, ranks }: ShownList): number => {
        if (action.document >= 0) return documents.indexOf(action.document);
        return ranks ? ranks.indexOf(action.rank) : action.rank < documents.length ? action.rank : -1;
      };
      const lists = shown[action.search]?.slice(-LISTS_TRIED);
      const showing = lists?.filter(({ list }) => placeIn(list) >= 0).sort((a, b) => a.list.time - b.list.time || 0);
      const target = showing?.findLast(({ list }) => !(list.time > action.time)) ?? showing?.[0];
      builder.report.file = action.file;
      if (!target) this.note(lists ? UNSHOWN_CLICK : 'clicks that belong to no list, left out', action);
      else builder.addClick(target.row, this.documents.text(target.list.documents[placeIn(target.list)]), action.line);
    }
  }

  private chooseClicks(): Set<string> {
    const { reading } = this;
    const counts = new Map(reading.actions?.map(({ name, count }) => [name, count]));
    for (const { name } of this.actions) counts.set(name, (counts.get(name) ?? 0) + 1);
    const names = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
    const wanted = reading.options.clickActions;
    const isWanted = (name: string): boolean => wanted!.some((other) => other.toLowerCase() === name.toLowerCase());
    const rules = [/^click$/i, /click|(^|[_ -])(tap|select)/i].map((rule) => names.filter((name) => rule.test(name)));
    const chosen = new Set(wanted ? names.filter(isWanted) : rules.find((matches) => matches.length));
    const listed = (some: string[]): string =>
      some
        .slice(0, 12)
        .map((name) => `${quoted(name)} ${formatCount(counts.get(name)!)}`)
        .join(', ') || 'none';
    if (wanted && !chosen.size) {
      throw new InputError(`No event is named ${wanted.map(quoted).join(' or ')}. The log has: ${listed(names)}.`);
    }
    const others = names.filter((name) => !chosen.has(name));
    const ignored = this.actions.filter(({ name }) => !chosen.has(name));
    const { report } = this.builder;
    report.file = (ignored[0] ?? this.lists[0])?.file ?? '';
    if (!chosen.size) report.note('logs without a click event; add the events, or choose the actions that count', 0);
    if (ignored.length)
      report.note('events of other actions, not counted as clicks', 0, listed(others), ignored.length);
    reading.actions = names
      .slice(0, 200)
      .map((name) => ({ name, count: counts.get(name)!, counted: chosen.has(name) }));
    return chosen;
  }
}

/** Keeps an id that is never renewed from taking quadratic time. */
const LISTS_TRIED = 200;

function isSameList(a: ShownList, b: ShownList): boolean {
  const isAsLong = a.documents.length === b.documents.length;
  return a.query === b.query && isAsLong && a.documents.every((id, k) => id === b.documents[k]);
}
