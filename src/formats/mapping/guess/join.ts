import { range } from '../../../util/math.ts';
import type { Role } from '../../options.ts';
import { cellText, isMissing, numberOf, withoutPointZero } from '../../tables/cells.ts';
import { plainName } from '../../tables/names.ts';
import type { Row } from '../../tables/table.ts';
import type { Columns } from '../mapping.ts';
import { showsWholeLists, type Draft } from './candidates.ts';
import { CLOSE } from './columns.ts';
import { NAME, Names, withoutClickWords } from './names.ts';
import { codesOf, combined, countOf } from './results.ts';
import { isWrittenDate, Sample } from './sample.ts';
import { querySign } from './signs.ts';

/** Two columns whose values overlap: one of the results, and one of other rows. */
export interface Key {
  shown: number;
  own: number;
  /** A search id stands for one list. Any other key joins as a user does. */
  role: 'session' | 'user';
  points: number;
}

/** How clicks with rows of their own find their results. */
export interface Join {
  key: Key;
  /** The columns that name the clicked result. */
  target: Partial<Columns>;
  points: number;
  question?: Draft['question'];
}

const MOST_COLUMNS = 60;

const idIn = (cell: unknown): string => (isMissing(cell) ? '' : withoutPointZero(cellText([cell].flat()[0])));

/** `other` may be the mapping of the results itself, whose other rows then have their keys in the same column. */
function keysOf(shown: Draft, other: Draft, rows: Row[]): Key[] {
  const { results, lists } = shown.trial!;
  const { columns, table } = shown;
  const [names, ownNames] = [table, other.table].map(({ header }) => new Names(header));
  const ids = other.table.header
    .slice(0, MOST_COLUMNS)
    .map((_, at) => rows.map((row) => idIn(row[at])).filter(Boolean));
  // The first rows of two long files may share few searches, so there an id that both name is the only key.
  const isLong = results.sample.isCut || new Sample(other.table.sample).isCut;
  const isSettled =
    isLong && names.isKnown('session', columns.session) && ownNames.proposed('session', NAME.known).length > 0;
  if (!showsWholeLists(shown.trial!)) return [];
  const taken = [
    columns.query,
    columns.document,
    columns.rank,
    columns.click,
    columns.page,
    columns.row,
    columns.column,
  ];
  return range(Math.min(MOST_COLUMNS, table.header.length)).flatMap((at) => {
    if (taken.includes(at) || results.sample.mostly(at, isWrittenDate)) return [];
    // A key describes a search, so it stays the same down its list.
    if (countOf(combined(results.codes(at), lists.list)) > 1.1 * lists.count || (isSettled && at !== columns.session))
      return [];
    const values = new Set(results.cells(at).map(idIn));
    const perValue = countOf(combined(results.codes(at), lists.list)) / values.size;
    if (values.size < Math.min(5, lists.count / 5)) return [];
    const isUser = names.points('user', at) > 0;
    const role =
      (at === columns.session && names.points('session', at) > 0) || (perValue < 1.02 && !isUser) ? 'session' : 'user';
    const points = Math.max(names.points('session', at), names.points('user', at) - 1.5) - 1.5 * Math.log(perValue);
    return [...ids.keys()]
      .filter(
        (own) =>
          (other === shown ? own === at : true) &&
          ids[own].filter((id) => values.has(id)).length > ids[own].length / 10,
      )
      .map((own): Key => {
        const isAlike =
          plainName(table.header[at]) === plainName(other.table.header[own]) || ownNames.points(role, own) > 0;
        return { shown: at, own, role, points: points / 2 + Number(isAlike) };
      });
  });
}

/** The key and the target under which most of these clicks find a result; none if the first rows do not tell. */
export function joinOf(shown: Draft, clicks: Draft, rows: Row[], given: Partial<Columns>): Join | undefined {
  const { results } = shown.trial!;
  const { columns } = shown;
  const names = new Names(withoutClickWords(clicks.table.header));
  const sample = new Sample(rows);
  const free = range(Math.min(MOST_COLUMNS, clicks.table.header.length)).filter((at) => at !== clicks.columns.click);
  const choices = (role: Role): number[] =>
    clicks === shown && (role !== 'document' || !shown.hasLists)
      ? [columns[role]]
      : role in given
        ? [given[role]!]
        : free;
  const placing = (
    columns.row >= 0 ? ['row', 'column'] : shown.trial!.columns.page >= 0 ? ['page', 'rank'] : ['rank']
  ) as Role[];
  const targets = [['document' as const], placing].flatMap((roles) =>
    roles.reduce<[Role, number][][]>(
      (partial, role) =>
        partial.flatMap((some) =>
          choices(role).flatMap((at) =>
            at < 0 || some.some(([, own]) => own === at) ? [] : [[...some, [role, at] as [Role, number]]],
          ),
        ),
      [[]],
    ),
  );
  const isPlace = (role: Role, at: number): boolean =>
    sample.once(['place', at], () => sample.mostly(at, (cell) => numberOf(idIn(cell)) <= 1000)) &&
    (names.points(role, at) > 0 ||
      sample.filled(at).some((cell) => numberOf(idIn(cell)) > Number(placing.length === 1)));
  const joins = keysOf(shown, clicks, rows)
    .filter(({ own, role }) => (given[role] ?? own) === own)
    .flatMap((key) =>
      targets.flatMap((target): Join[] => {
        if (target.some(([role, at]) => at === key.own || (role !== 'document' && !isPlace(role, at)))) return [];
        const roles = target.map(([role]) => role);
        const present = results.once(['present', key.shown, ...roles], () => {
          const cells = roles.map((role) =>
            columns[role] < 0
              ? Array.from(shown.trial!.lists.place, (place) => place + 1)
              : results.cells(columns[role], true),
          );
          return new Set(
            results.cells(key.shown).map((id, at) => [idIn(id), ...cells.map((all) => idIn(all[at]))].join('\0')),
          );
        });
        // A table of clicks may count its ranks from another number.
        const found = Math.max(
          ...(roles[0] === 'rank' && clicks !== shown ? [-1, 0, 1] : [0]).map(
            (shift) =>
              rows.filter((row) =>
                present.has(
                  [
                    idIn(row[key.own]),
                    ...target.map(([, at]) => (shift ? numberOf(idIn(row[at])) + shift : idIn(row[at]))),
                  ].join('\0'),
                ),
              ).length,
          ),
        );
        const named =
          Math.min(...target.map(([role, at]) => names.points(role, at))) / 2 + (roles[0] === 'document' ? 3 : 0);
        return found < rows.length / 2
          ? []
          : [{ key, target: Object.fromEntries(target), points: (16 * found) / rows.length + key.points + named }];
      }),
    )
    .sort((a, b) => b.points - a.points);
  const [best] = joins;
  for (const [role, at] of Object.entries(best?.target ?? {}) as [Role, number][]) {
    const rival = joins.find(({ target, points }) => (target[role] ?? at) !== at && best.points - points < CLOSE);
    if (rival && names.points(role, at) < NAME.like && sample.distinct(at, rival.target[role]!) > sample.distinct(at))
      best.question ??= [role, at, rival.target[role]!];
  }
  return best;
}

/** The key and the column by which other rows give the results their queries; none unless the documents bear it out. */
export function queryJoinOf(shown: Draft, other: Draft): { key: Key; query: number } | undefined {
  const { results, lists } = shown.trial!;
  const { sample: rows, header } = other.table;
  const names = new Names(header);
  const documents = results.codes(shown.columns.document, true);
  const tried = keysOf(shown, other, rows)
    .filter(({ role }) => role === 'session')
    .flatMap((key) =>
      range(Math.min(MOST_COLUMNS, header.length)).flatMap((query) => {
        const byKey = new Map(
          rows.filter((row) => !isMissing(row[query])).map((row) => [idIn(row[key.own]), cellText(row[query])]),
        );
        const ids = results.cells(key.shown);
        const sign = querySign(
          codesOf(ids.length, (at) => byKey.get(idIn(ids[at]))),
          documents,
          lists,
        );
        return sign < 3 || query === key.own
          ? []
          : [{ key, query, points: sign + key.points + names.points('query', query) / 4 }];
      }),
    );
  return tried.sort((a, b) => b.points - a.points)[0];
}
