export const ROLES = {
  position: ['attraction', 'examination', 'exploration'],
  chain: ['attraction', 'satisfaction', 'afterSkip', 'afterUnsatisfied', 'afterSatisfied'],
} as const;

export type Family = keyof typeof ROLES;
export type Role = (typeof ROLES)[Family][number];

export const NETWORKS = ['linear', 'deep', 'cross', 'parallel-cross'] as const;
export type NetworkKind = (typeof NETWORKS)[number];

/** What a table is indexed by, or computed with. */
export type Index =
  | 'global'
  | 'rank'
  /** The rank and the rank of the latest click above it. */
  | 'last-click'
  /** The rank of the list's first vertical result. */
  | 'first-vertical'
  | 'pair'
  | 'grade'
  | 'hashed'
  | 'quotient'
  /** The parts of a mixture. */
  | 'part'
  | NetworkKind;

export interface TableDeclaration {
  by: Index;
  /** Doubles the table, by whether this result or the next is vertical. */
  layout?: 'own' | 'next';
  /** Values that are not learned; the last one repeats to fill the table. */
  fixed?: number[];
}

/** Each role reads a table, by name, or is a constant. */
export type Roles = Partial<Record<Role, string | number>>;

/** One model of the catalogue. */
export interface Declaration {
  id: string;
  label: string;
  name: string;
  /** How its user behaves, in plain words. */
  story: string;
  paper?: string;
  family: Family;
  tables: Record<string, TableDeclaration>;
  roles: Roles;
  /** Every table exists once for web and once for vertical intent. */
  intents?: boolean;
  /** Whether the "next page" item has parameters per query. */
  pager?: 'per-query' | 'shared';
  /** The classic method counts it in one pass, taking the last click as where the user stopped. */
  counted?: boolean;
}

export interface Table extends TableDeclaration {
  name: string;
}

/** One kind of user. A plain model has one; mixtures and intent-aware models have several. */
export interface Component {
  family: Family;
  roles: Roles;
  /** Which part of a mixture it belongs to. */
  part: number;
  intent?: 'web' | 'vertical';
}

/** A model ready to be fitted: plain data, made by `parseModel`. */
export interface Model {
  id: string;
  label: string;
  tables: Table[];
  components: Component[];
  /** The label of each part of a mixture; one for any other model. */
  parts: string[];
  pages?: { size: number; perQuery: boolean };
  counted: boolean;
}

export function isNetwork(by: Index): by is NetworkKind {
  return (NETWORKS as readonly Index[]).includes(by);
}

/** Whether the table says something of each (query, document). */
export function isPairwise(by: Index): boolean {
  return by === 'pair' || by === 'quotient' || by === 'hashed';
}

export function usesFeatures(model: Model): boolean {
  return model.tables.some(({ by }) => isNetwork(by));
}

/** Networks and quotient-remainder tables have no EM step. */
export function needsGradient(model: Model): boolean {
  return model.tables.some(({ by }) => isNetwork(by) || by === 'quotient');
}

/** The place in `model.tables` of the table that a role reads; -1 for a constant. */
export function tableOf(model: Model, component: Component, role: Role): number {
  return model.tables.findIndex(({ name }) => name === component.roles[role]);
}

/** The entry of a `last-click` table. `rank` counts from 0; `lastClick` from 1, with 0 for no click yet. */
export function lastClickCell(rank: number, lastClick: number): number {
  return (rank * (rank + 1)) / 2 + lastClick;
}

/** Weights are stored as coins: the first part or not, if not then the second or not, and so on. */
export function mixtureWeights(coins: ArrayLike<number>): number[] {
  let rest = 1;
  const weights = Array.from(coins, (coin) => {
    const weight = rest * coin;
    rest -= weight;
    return weight;
  });
  return [...weights, rest];
}

/** The chance of a component before any click is seen. */
export function priorOf(
  { part, intent }: Pick<Component, 'part' | 'intent'>,
  weights: readonly number[],
  verticalIntent: number,
): number {
  return weights[part] * (intent === 'vertical' ? verticalIntent : intent === 'web' ? 1 - verticalIntent : 1);
}
