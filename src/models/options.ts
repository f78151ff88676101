import { checkNumber, InputError, quoted } from '../util/errors.ts';
import { NETWORKS, type Declaration, type Index, type Role, type TableDeclaration } from './model.ts';

/** What can take the place of every by-pair table at once, as in `dbn:grade`. */
export const PAIR_SUBSTITUTES = ['grade', 'hashed', 'quotient', ...NETWORKS] as const;

/** What one table can be bound to, as in `dcm:continuation=global`. */
export const BINDINGS = ['global', 'rank', 'last-click', 'layout', 'pair', ...PAIR_SUBSTITUTES] as const;

/** Applies one of the options that follow a model's id after colons. */
export function applyOption(declaration: Declaration, option: string): Declaration {
  const { id, tables, roles } = declaration;
  const [name, value] = option.split(/=(.*)/s);
  const changed = (patch: Partial<Declaration>): Declaration => ({
    ...declaration,
    label: /\(.*[a-z].*\)$/.test(declaration.label)
      ? declaration.label.replace(/\)$/, `, ${option})`)
      : `${declaration.label} (${option})`,
    ...patch,
  });
  const eachTable = (change: (table: TableDeclaration) => TableDeclaration): Declaration =>
    changed({ tables: Object.fromEntries(Object.entries(tables).map(([key, table]) => [key, change(table)])) });

  if (name === 'name' && value?.trim()) return { ...declaration, label: value.trim() };
  if (option === 'no-intent' && declaration.intents) return changed({ intents: false });
  if (option === 'no-layout' && id.endsWith('-ia')) return eachTable((table) => ({ ...table, layout: undefined }));
  if (isOneOf(PAIR_SUBSTITUTES, option) && Object.values(tables).some(({ by }) => by === 'pair')) {
    return eachTable((table) => (table.by === 'pair' ? { by: option } : table));
  }
  if (!value || !Object.hasOwn(tables, name)) {
    const names = Object.keys(tables).join(', ') || 'none';
    throw new InputError(`${quoted(option)} is no option of ${id}. Its parameters are: ${names}.`);
  }

  const rebound = (table: TableDeclaration): Declaration =>
    changed({ tables: { ...tables, [name]: table }, counted: false });
  if (isOneOf(BINDINGS, value)) return rebound(value === 'layout' ? { by: 'global', layout: 'own' } : { by: value });
  if (value !== name && Object.hasOwn(tables, value)) {
    const shared = Object.entries(roles).map(([role, binding]) => [role, binding === name ? value : binding]);
    return changed({ roles: Object.fromEntries(shared), counted: false });
  }
  if (!/^[\d.-]/.test(value)) {
    throw new InputError(
      `${name} can be a probability, another parameter or one of ${BINDINGS.join(', ')}, not ${quoted(value)}.`,
    );
  }
  const fixed = value.split('/').map((part) => checkNumber(`A fixed ${name}`, part, { min: 0, max: 1 }));
  const by: Index = fixed.length > 1 ? 'rank' : 'global';
  return rebound({ by, fixed });
}

function isOneOf<T extends string>(choices: readonly T[], value: string): value is T {
  return choices.includes(value as T);
}

/** Refuses what the passes cannot compute, and constants under which an ordinary session would be impossible. */
export function checkDeclaration(declaration: Declaration): Declaration {
  const { id, family, tables, roles, pager } = declaration;
  const tableOf = (role: Role): TableDeclaration | undefined => tables[roles[role] as string];
  const canBe = (role: Role, value: number): boolean =>
    roles[role] === value || Boolean(tableOf(role)?.fixed?.includes(value));
  const refuse = (reason: string): never => {
    throw new InputError(`In ${id}, ${reason}.`);
  };
  for (const role of Object.keys(roles) as Role[]) {
    const table = tableOf(role);
    if (table?.by === 'last-click' && role !== 'examination') refuse('only examination can depend on the last click');
    if (table?.by === 'first-vertical' && role !== 'exploration')
      refuse('only exploration can depend on the first vertical result');
    if (table && role === 'exploration' && table.by !== 'first-vertical' && table.by !== 'global')
      refuse('exploration can only be global or fixed');
    if (pager && table && table.by !== 'pair' && table.by !== 'global')
      refuse('a parameter must be by pair, global or fixed');
  }
  for (const role of ['attraction', 'examination', 'exploration', 'afterSkip'] as const) {
    if (canBe(role, 0)) refuse(`${roles[role]} cannot be 0, which would rule out clicks`);
  }
  if (canBe('attraction', 1) && (family === 'chain' || canBe('examination', 1))) {
    refuse('attraction cannot be 1, which would rule out skips');
  }
  return declaration;
}
