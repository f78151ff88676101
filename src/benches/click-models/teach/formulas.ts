import type { Declaration, Role } from '../../../models/model.ts';

const LETTERS: Record<string, string> = {
  attraction: 'a',
  satisfaction: 's',
  examination: 't',
  exploration: 'x',
  tau1: 'τ₁',
  tau2: 'τ₂',
  tau3: 'τ₃',
};
const INDICES: Record<string, string> = { pair: 'd', rank: 'k', 'last-click': 'k,j', deep: 'k' };

/** What a role is called in a model's diagram: a constant, or a letter with its index. */
export function symbolOf({ roles, tables }: Declaration, role: Role): { letter: string; index: string } {
  const binding = roles[role] ?? 1;
  if (typeof binding === 'number') return { letter: String(binding), index: '' };
  const { by } = tables[binding];
  return { letter: LETTERS[binding] ?? (by === 'rank' ? 'λ' : 'γ'), index: INDICES[by] ?? '' };
}

export interface Formula {
  says: string;
  tex: string;
}

/** The formulas of a model, made from its declaration. */
export function formulasOf(declaration: Declaration): Formula[] {
  const { family, roles, tables, intents, pager } = declaration;
  const tex = (role: Role): string => {
    const { letter, index } = symbolOf(declaration, role);
    return `${letter.replace(/[₁₂₃]/, (digit) => `_${' ₁₂₃'.indexOf(digit)}`)}${index && `_{${index}}`}`;
  };
  const times = (...factors: string[]): string =>
    factors.includes('0') ? '0' : factors.filter((factor) => factor !== '1').join('\\,') || '1';
  const plus = (...terms: string[]): string => terms.filter((term) => term !== '0').join(' + ') || '0';
  const not = (chance: string): string => ({ 0: '1', 1: '0' })[chance] ?? `(1 - ${chance})`;
  const a = tex('attraction');
  const [s, click] = [tex('satisfaction'), times(a, tex('examination'), tex('exploration'))];
  const afterClick = plus(times(s, tex('afterSatisfied')), times(not(s), tex('afterUnsatisfied')));
  const formulas: (Formula | false | undefined)[] =
    family === 'position'
      ? [
          {
            says: `A click on document d at rank k${tex('examination').includes('j') ? ', with the latest click at rank j' : ''}`,
            tex: `P(C_k = 1) = ${click}`,
          },
          tables.attraction?.by === 'deep' && {
            says: 'Each factor comes from a network',
            tex: 'a_k = \\sigma(f(\\text{features})), \\quad t_k = \\sigma(g(k))',
          },
          roles.examination !== 1 &&
            roles.attraction !== 1 && {
              says: `Examined although not clicked${roles.exploration ? '; x is 1 unless a vertical above was clicked' : ''}`,
              tex: `P(E_k = 1 \\mid C_k = 0) = \\frac{${times(tex('examination'), tex('exploration'), not(a))}}{1 - ${click}}`,
            },
        ]
      : [
          {
            says: 'A click on document d at rank k, which is reached with chance e',
            tex: `P(C_k = 1) = e_k\\,${a}, \\quad e_1 = 1`,
          },
          { says: 'Reading on after a click', tex: `c_k = ${afterClick}` },
          {
            says: 'Reaching the next rank',
            tex: `e_{k+1} = e_k \\left(${plus(`${a}\\,c_k`, times(not(a), tex('afterSkip')))}\\right)`,
          },
        ];
  formulas.push(
    intents && {
      says: 'Each intent has its own parameters; v is the chance of vertical intent',
      tex: '\\begin{aligned} P(C) &= (1 - v)\\,P_{\\text{web}}(C) \\\\ &+ v\\,P_{\\text{vertical}}(C) \\end{aligned}',
    },
    pager && {
      says: 'A further page is shown only after a click on its link',
      tex: 'e_{\\text{top of next page}} = 1 - s_{\\text{link}}',
    },
  );
  return formulas.filter((formula) => typeof formula === 'object');
}
