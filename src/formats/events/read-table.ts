import { LIMITS } from '../../log/limits.ts';
import { InputError } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { hasRowPerClick } from '../mapping/guess/clicks.ts';
import { findColumn, hasSearchIds } from '../mapping/mapping.ts';
import { BadLine, noteBadLine } from '../tables/bad-line.ts';
import { cellText, flagOf, isMissing } from '../tables/cells.ts';
import type { Batch } from '../tables/table.ts';
import { Actions } from './actions.ts';
import { cellsOf, clicksIn, hasOutcome, isClick, wantedColumns, type Cells } from './cells.ts';
import { addClicks } from './click-rows.ts';
import { ListRows } from './list-rows.ts';
import type { Action, Origin } from './origin.ts';
import { withoutOtherLists } from './other-lists.ts';
import { ResultRows } from './result-rows.ts';
import { Searches, type TableReading } from './searches.ts';

/** The origins of one action's events in one scope of ranks. */
interface Origins {
  result: Origin;
  lists: [ranked: Origin, unranked: Origin];
  search: Origin;
  click: Origin;
}

/** Turns the rows of a table into events. */
export async function readTable(table: TableReading): Promise<void> {
  const { mapping, reading } = table;
  const { builder } = reading;
  const reader = new TableReader(table);
  const wanted = wantedColumns(mapping, [reader.scopeColumn, ...reader.features]);
  let isFirst = true;
  for await (const batch of mapping.table.batches(wanted, builder.report, reading.threads)) {
    const { shown } = table.events;
    const [runs, results] = [shown.runs, shown.results];
    const { searchLists } = mapping;
    const cells = cellsOf(mapping, wanted, batch);
    const own =
      searchLists &&
      withoutOtherLists(batch, wanted.indexOf(searchLists.column), cells.query, searchLists, builder.report);
    reader.read(own && own !== batch ? cellsOf(mapping, wanted, own) : cells);
    if (isFirst) reserveFor(table, batch, shown.runs - runs, shown.results - results);
    isFirst = false;
  }
}

function reserveFor({ events: { shown } }: TableReading, { share }: Batch, runs: number, results: number): void {
  if (!(share! < 0.5)) return;
  const room = (now: number, added: number): number =>
    Math.min(LIMITS.results, Math.ceil(now + (1.1 * added) / share!));
  shown.reserve(room(shown.runs, runs), room(shown.results, results));
}

class TableReader {
  readonly scopeColumn: number;
  /** The place in this table of each of the log's features, or -1. */
  features: number[];
  private readonly lists?: ListRows;
  private readonly actions?: Actions;
  private readonly origins = new Map<Action | undefined, Map<string, Origins>>();
  private readonly hasRowPerClick: boolean;

  constructor(private readonly table: TableReading) {
    const { mapping, events, reading } = table;
    const { vendor, holds, hasLists, clicks } = mapping;
    const { featureNames, report } = reading.builder;
    this.scopeColumn = vendor?.rankScope ? findColumn(mapping.table, vendor.rankScope) : -1;
    this.features =
      holds === 'results' && !hasLists ? featureNames.map((name) => mapping.table.header.indexOf(name)) : [];
    if (this.features.includes(-1)) report.note('files that lack a feature column, read as missing values', 0);
    if (hasLists && holds === 'results') this.lists = new ListRows(table);
    if (clicks === 'action') {
      if (!events.actions.has(vendor)) events.actions.set(vendor, new Actions(reading, vendor));
      this.actions = events.actions.get(vendor);
    }
    this.hasRowPerClick = hasRowPerClick(mapping);
  }

  read(cells: Cells): void {
    const { table, actions } = this;
    const { mapping, reading } = table;
    const { report } = reading.builder;
    const { lines } = cells;
    const searches = new Searches(table, cells);
    const results = (mapping.hasLists ? cells.target : cells.document) && new ResultRows(table, cells, searches);
    const readRow = actions ? this.eventReader(cells, searches, results) : this.rowReader(cells, searches, results);
    let good = lines.length;
    for (let row = 0; row < lines.length; row++) {
      try {
        readRow(row);
        if (results) row = results.addFollowing(row);
      } catch (error) {
        noteBadLine(report, error, lines[row]);
        good--;
      }
    }
    reading.goodRows += good;
    this.checkRoomForFeatures();
    results?.finish(this.features);
  }

  private rowReader(cells: Cells, searches: Searches, results?: ResultRows): (row: number) => void {
    const { table, lists } = this;
    const { mapping, events, reading } = table;
    const origins = this.originsOf(undefined, '');
    if (mapping.holds === 'searches') return (row) => searches.beginRun(row, origins.search);
    if (mapping.holds === 'clicks') {
      const flags = cells.click?.numbers(clicksIn);
      return (row) => {
        if (!flags || isClick(flags.at(row), events, reading.builder.report, cells.lines[row]))
          this.addClick(cells, searches, row, origins.click);
        else if (results) results.add(row, origins.result);
      };
    }
    // An outer join leaves a search without results one row, which has neither a document nor a rank.
    const isEmpty = (row: number): boolean =>
      mapping.holds === 'results' && isMissing(cells.rank?.cell(row)) && !(flagOf(cells.click?.cell(row)) > 0);
    if (!lists)
      return (row) =>
        !results!.hasDocument(row) && isEmpty(row)
          ? searches.beginRun(row, origins.search)
          : results!.add(row, origins.result);
    return (row) => lists.add(cells, searches, row, origins.lists) || searches.beginRun(row, origins.search);
  }

  private eventReader(cells: Cells, searches: Searches, results?: ResultRows): (row: number) => void {
    const { table, lists } = this;
    const actions = this.actions!;
    const numbers = cells.click?.numbers((cell) => actions.numberOf(cellText(cell)));
    const scopes = cells.at(this.scopeColumn);
    const readShown = (row: number, origins: Origins, { name }: Action): boolean => {
      if (lists?.add(cells, searches, row, origins.lists)) return true;
      if (results?.hasDocument(row)) {
        results.add(row, origins.result);
        return true;
      }
      if (results && /^(impressions?|view)$/i.test(name)) throw new BadLine('the document is missing');
      searches.beginRun(row, origins.search);
      return false;
    };
    return (row) => {
      const action = actions.count(numbers?.at(row) ?? actions.numberOf(''));
      if (action.as !== 'shown' || !actions.mayBeTaken(action)) searches.noteQuery(row);
      if (action.isOutcome)
        addClicks(table, cells, searches, row, this.originsOf(undefined, '').click, table.events.outcomes);
      if (!actions.mayBeTaken(action)) return;
      const origins = this.originsOf(action, cellText(scopes?.cell(row)));
      try {
        if (action.as === 'click' && !table.mapping.clicksShow) this.addClick(cells, searches, row, origins.click);
        else if (!readShown(row, origins, action)) return;
        actions.noteResults(action);
      } catch (error) {
        action.report.file = table.mapping.table.file;
        noteBadLine(action.report, error, cells.lines[row]);
        table.reading.goodRows--;
      }
    };
  }

  private addClick(cells: Cells, searches: Searches, row: number, origin: Origin): void {
    const { table } = this;
    addClicks(table, cells, searches, row, origin);
    if (hasOutcome(cells, row, table.reading.outcome))
      addClicks(table, cells, searches, row, origin, table.events.outcomes);
  }

  private originsOf(action: Action | undefined, scopeName: string): Origins {
    const known = this.origins.get(action)?.get(scopeName);
    if (known) return known;
    const { mapping } = this.table;
    const { table, vendor, columns, holds, isJoined, clicks } = mapping;
    const isStream = clicks === 'action';
    const scope = vendor?.rankScope ? `${vendor.id} ${scopeName}` : 'table';
    const base: Origin = {
      file: table.file,
      kind: 'list',
      action,
      vendor,
      ranks: 'given',
      isJoined,
      isApart: isJoined && (!isStream || holds === 'clicks'),
      hasSearchIds: hasSearchIds(mapping),
      hasQueries: columns.query >= 0,
      hasQueryAsUser: columns.user === columns.query,
      borrowsQueries: mapping.borrowsQueries || (isStream && isJoined),
      hasRowPerClick: this.hasRowPerClick,
    };
    const ranks = columns.rank >= 0 ? 'given' : columns.row >= 0 ? 'grid' : 'order';
    const origins: Origins = {
      result: {
        ...base,
        kind: holds === 'totals' ? 'total' : 'rows',
        ranks,
        scope,
        hasFeatures: this.features.length > 0,
      },
      lists: [isStream || mapping.isReduced ? { ...base, scope } : base, base],
      search: { ...base, kind: 'search' },
      click: { ...base, kind: 'click', ranks, scope },
    };
    this.origins.set(action, (this.origins.get(action) ?? new Map()).set(scopeName, origins));
    return origins;
  }

  /** Features that nobody asked for give way before they crowd out the log. */
  private checkRoomForFeatures(): void {
    const { builder, options } = this.table.reading;
    const { shown } = this.table.events;
    const limit = options.features ? LIMITS.featureValues : LIMITS.unaskedFeatureValues;
    if ((builder.results + shown.results) * this.features.length <= limit) return;
    const problem = `past the limit of ${formatCount(limit)} values`;
    if (options.features) throw new InputError(`The features go ${problem}. Choose fewer feature columns.`);
    builder.report.note(
      'feature columns left out to save memory',
      0,
      `${problem}; choose those you need`,
      this.features.length,
    );
    builder.dropFeatures();
    shown.features = new Float32Array(0);
    this.features = [];
  }
}
