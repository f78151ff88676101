import { quoted } from '../../../util/errors.ts';
import type { ReadOptions } from '../../options.ts';
import { numberOf } from '../../tables/cells.ts';
import type { Table } from '../../tables/table.ts';
import { hasRole, type Columns } from '../mapping.ts';
import { Candidates, isDocumentSupported, showsWholeLists, type Candidate } from './candidates.ts';
import { addNamedRoles, type Guess } from './named.ts';
import { NAME, Names } from './names.ts';
import { Proposals, TRIED, type TriedRole } from './proposals.ts';
import { combined } from './results.ts';
import { most } from './sample.ts';

/** Mappings whose points differ by less are close. */
export const CLOSE = 1;
/** In fewer lists, any pattern may be chance. */
const FEW_LISTS = 30;

/** Fills in the roles that the user has not given, with the mapping whose result looks most like a click log. */
export function guessColumns(table: Table, given: Partial<Columns>, options: ReadOptions, hasLists?: boolean): Guess {
  const names = new Names(table.header);
  const all = new Candidates(new Proposals(table, names, given, options)).search(hasLists);
  // Without whole lists to go by, values only settle what the names leave open.
  const byNames = ({ fit, total }: Candidate): number => fit + 4 * (total - fit);
  const [best, ...others] = showsWholeLists(all[0]) ? all : all.sort((a, b) => byNames(b) - byNames(a));
  const columns = { ...best.columns };
  const guess: Guess = {
    columns,
    hasLists: hasLists ?? best.results.lists >= 0,
    clicks: best.style,
    doubts: [],
    trial: best,
  };
  if (!('document' in given) && !isDocumentSupported(best)) columns.document = -1;
  const named = (column: number): string => quoted(table.header[column]);
  const rivals = others.filter(isDocumentSupported);
  for (const role of TRIED.filter((one) => !(one in given))) {
    const own = rivals.filter(
      (other) => other.columns[role] >= 0 && other.columns[role] !== columns[role] && !readsAlike(best, other, role),
    );
    const close = own.find((other) => best.total - other.total < CLOSE);
    const better = own.find((other) => contradicts(other, best, role));
    if (better) guess.question ??= [role, better.columns[role], columns[role]];
    if (close && columns[role] >= 0 && best.names[role] < 0)
      guess.question ??= [role, columns[role], close.columns[role]];
    if (columns[role] < 0) continue;
    guess.isByValues ||= table.hasHeader && best.names[role] < (role === 'page' ? 0 : NAME.like);
    const isSure =
      names.isKnown(role, columns[role]) ||
      best.names[role] >= (table.hasHeader ? 3 : NAME.faint) ||
      (role === 'page' && best.names.page === 0);
    const though =
      close && role !== 'session' && role !== 'query' ? `, though ${named(close.columns[role])} might be` : '';
    if (!isSure || though) guess.doubts.push(`column ${named(columns[role])} was taken as the ${role}${though}`);
  }
  addNamedRoles(table, guess, given, names);
  return guess;
}

/** Whether it makes no difference which of the two columns has the role. */
function readsAlike(a: Candidate, b: Candidate, role: TriedRole): boolean {
  if (a.results !== b.results || role === 'document') return false;
  const outcome = ({ results, columns, lists, clicks = [] }: Candidate): ArrayLike<unknown> => {
    if (role === 'query') return results.codes(columns.query);
    if (role !== 'session') return role === 'click' ? clicks : lists.place;
    return results.lists < 0 || columns.session < 0
      ? lists.list
      : combined(results.codes(columns.session), results.codes(results.lists));
  };
  return Array.from(outcome(a)).join() === Array.from(outcome(b)).join();
}

/** Whether the values plainly favour another mapping: by far, or where they speak against a name or for an exchange. */
function contradicts(other: Candidate, best: Candidate, role: TriedRole): boolean {
  if (
    other.lists.count < FEW_LISTS ||
    !showsWholeLists(other) ||
    (role === 'query' && (other.values.query < (best.values.query < -1 ? 1 : 2.5) || other.names.query <= NAME.never))
  )
    return false;
  // The first rows of a long file may be sorted by a column, and form lists by chance.
  if (best.results.sample.isCut && best.total - other.total > 6 * CLOSE) return false;
  if (other.results !== best.results) return other.style !== 'none' && other.fit - best.fit > 3 * CLOSE;
  // A named document may never come again in the first rows of a long log. Other texts that do, are suspect.
  const { document } = other.columns;
  if (role === 'document' && best.values.document <= 1 && other.values.document > 2.4)
    if (most(other.results.cells(document, true), (cell) => Number.isNaN(numberOf(cell)))) return true;
  const isBareId = role === 'session' && best.results.lists >= 0;
  const isExchange = TRIED.every((one) => other.columns[one] < 0 || hasRole(best.columns, other.columns[one]));
  return (
    other.fit - best.fit > (isExchange || best.values[role] < 0 || best.columns[role] < 0 || isBareId ? 2 : 4) * CLOSE
  );
}
