import { ROLES, type Role } from '../../options.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import { outcomesAmong } from '../outcome.ts';

/** Names that only suggest a role. */
export const LIKE = {
  query: /query|keyword|search(term|text|phrase|string)|^search$/,
  document: /^(?!.*click).*(doc|document|item|product|result|listing|url|hit)s?(id|key|code|no|number)s?$/,
  rank: /^(?!.*click).*((position|rank|pos)(index|number|no)?|(list|item|result)index)$/,
  session: /^((query|q)id|sess)$|(session|search|request|visit|view|serp).*(idx?|key|uuid|hash)$/,
  user: /(user|visitor|client|customer|member|anon|shopper|account|person|cookie)(idx?|uuid|key|hash|token|no|name)?$/,
  click: /^(?!.*(pos|rank|time|date|id$|rate|doc|url|prob)).*click|^(is|was)?(selected|chosen|picked|tapped|opened)$/,
  count: /^(n|weight|occurrences|times)$/,
  row: /row(number|num|no|index|idx|position|pos)?$|^gridy$/,
  column: /col(umn)?(number|num|no|index|idx|position|pos)?$|^gridx$/,
} satisfies Partial<Record<Role, RegExp>>;

const FAINT: Partial<Record<Role, RegExp>> = {
  document: /doc|item|product|result|url|sku|hit|shown|impression|serp|^(id|title|link|page)$/,
  rank: /click(ed)?(pos|rank)|(pos|position|rank)clicked/,
  click: /click|^(label|target|y)$/,
  session: new RegExp(`^id$|${LIKE.user.source}`),
};

/** Flags that fall with the rank as clicks do. */
const NO_CLICK = /view|seen|visib|examin|hover|scroll|fold|sponsor|pinned|promot|vertical|relevan|grade/;

/** Amounts may go with a query or a search as closely as its id does. */
const AMOUNT = /^(num(?!ber$)|n(?=results|hits))|(?<!ac)count$|total|size$|latency|duration|price|score/;

/** What a name is worth, in the points of `signs.ts`. */
export const NAME = { known: 4, like: 2, faint: 1, none: -0.5, other: -1, never: -3 };

/** A table of clicks may write clicked_doc_id where the results have doc_id. */
export function withoutClickWords(header: readonly string[]): string[] {
  return header.map((name) => name.replace(/click(ed)?/i, ''));
}

/** What the names of a table's columns propose. */
export class Names {
  private readonly known: Map<Role, number[]>;
  private readonly plain: string[];

  constructor(readonly header: readonly string[]) {
    this.plain = header.map(plainName);
    this.known = new Map(ROLES.map((role) => [role, columnsNamed(header, role)]));
  }

  points(role: Role, column: number): number {
    const place = this.known.get(role)!.indexOf(column);
    const name = this.plain[column];
    if (place >= 0) return NAME.known - Math.min(place, 9) / 20;
    if (role !== 'click' && role !== 'count' && AMOUNT.test(name)) return NAME.never;
    if (LIKE[role as keyof typeof LIKE]?.test(name)) return NAME.like;
    if (FAINT[role]?.test(name)) return NAME.faint;
    if (role === 'click' && (NO_CLICK.test(name) || outcomesAmong([name]).length)) return NAME.never;
    return [...this.known.values()].some((columns) => columns.includes(column)) ? NAME.other : NAME.none;
  }

  isKnown(role: Role, column: number): boolean {
    return this.known.get(role)!.includes(column);
  }

  /** The columns whose names are worth at least so much for a role, best first. */
  proposed(role: Role, least = NAME.like): number[] {
    return [...this.plain.keys()]
      .filter((column) => this.points(role, column) >= least || this.isKnown(role, column))
      .sort((a, b) => this.points(role, b) - this.points(role, a));
  }
}
