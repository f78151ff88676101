import { parametersOf } from '../../evaluate/parameters.ts';
import type { GivenLists } from '../../formats/lists.ts';
import { fitsFor, type Saved } from '../../formats/saved/saved.ts';
import type { ClickLog } from '../../log/click-log.ts';
import type { FittedModel } from '../../models/fitted.ts';
import { isPairwise, usesFeatures, type Model } from '../../models/model.ts';
import { declarationOf } from '../../models/parse.ts';
import { gradeEntry } from '../../models/tables.ts';
import { gradeRule, type PairRole } from '../../simulate/grade-rule.ts';
import { SESSIONS_PER_LIST, USER_FIELDS, type ListOptions, type UserOptions } from '../../simulate/list-options.ts';
import type { SimulationOptions } from '../../simulate/simulate.ts';
import { fallsWithRank, serves, usualUsers } from '../../simulate/usual-users.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { capitalised, formatPercent, listed } from '../../util/text.ts';
import { DEFAULT_SETTINGS, modelsOf } from './settings.ts';

/** A simulation on a user's own lists, ready to run. */
export interface ListSimulation {
  fitted: FittedModel;
  lists: ClickLog;
  run: SimulationOptions;
  /** Each parameter's values or their source, so that no default goes unsaid. */
  assumptions: string[];
  warnings: string[];
}

const ROLES: PairRole[] = ['attraction', 'satisfaction'];
const SHOWN = 10;

const short = (value: number): string => String(Number(value.toPrecision(3)));

/** With `saved`, its one model gives all that the lists do not. */
export function simulationOf(given: GivenLists, options: ListOptions, saved?: Saved): ListSimulation {
  const { log: lists, hasCounts } = given;
  const loaded = saved && fitsFor(saved, lists);
  const base = loaded?.fits[0].fitted ?? usualUsers(modelOf(options), lists.vocabulary, options.positionBias ?? 1);
  if (usesFeatures(base.model))
    throw new InputError(`${base.model.label} needs feature columns, which only a log has.`);

  const fitted = { ...base, model: { ...base.model, tables: [...base.model.tables] }, tables: [...base.tables] };
  const { model } = fitted;
  const [assumptions, warnings] = [new Set<string>(), new Set(given.warnings)];
  const used = new Set<string>(!saved && model.tables.some((own) => fallsWithRank(model, own)) ? ['positionBias'] : []);
  const replaced = new Set<unknown>();
  model.tables.forEach((table, index) => {
    const role = ROLES.find((own) => serves(model, table, own));
    // A saved table by grade is a rule of its own, and a better one than ours.
    if (!role || !(isPairwise(table.by) || (table.by === 'grade' && given[role]))) return;
    const own = valuesFor(role, given, options, used);
    if (own) {
      // Past the pairs stand the links to further pages.
      const values = table.by === 'pair' ? base.tables[index].values.slice() : new Float64Array(own.values.length);
      values.set(own.values);
      replaced.add(table.name);
      model.tables[index] = { name: table.name, by: 'pair' };
      fitted.tables[index] = { values, prior: base.tables[index].prior };
    } else if (!loaded) {
      const other = role === 'satisfaction' ? ', fix it as in satisfaction=0.5, or choose a model such as pbm' : '';
      throw new InputError(`${model.label} needs each result’s ${role}. Add a column named grade or ${role}${other}.`);
    } else if (loaded.knownShare < 1) {
      warnings.add(
        `${formatPercent(1 - loaded.knownShare)} of the lists’ pairs are new to the saved model, and get what its prior expects of them.`,
      );
    }
    assumptions.add(`${capitalised(role)}${own?.source ?? ': as the saved model estimates it'}`);
  });
  if (saved && anchorExamination(fitted, replaced))
    warnings.add('The saved examination is higher at some places than at rank 1. There it is cut to 1.');

  const sessions = options.sessions ?? (hasCounts ? null : SESSIONS_PER_LIST * lists.rows);
  return {
    fitted,
    lists,
    run: { seed: options.seed, sessions, depth: options.depth },
    assumptions: [...assumptions, ...describeParameters(fitted, options.depth ?? lists.vocabulary.depth)],
    warnings: [
      ...warnings,
      ...unusedIn(given, options, used, model),
      ...lostMemory(model),
      ...unknownGrades(fitted, lists),
    ],
  };
}

function modelOf({ model, fixed }: ListOptions): Model {
  const [first, second] = modelsOf({ ...DEFAULT_SETTINGS, models: model, fixed });
  if (second) throw new InputError(`Users follow one model, not ${quoted(model)}. A mixture is written like pbm+dbn.`);
  return first;
}

/** By pair, from the role's own column or else from the grades. Notes in `used` what it took. */
function valuesFor(
  role: PairRole,
  given: GivenLists,
  options: UserOptions,
  used: Set<string>,
): { values: Float64Array; source: string } | undefined {
  const grades = given.log.vocabulary.pairGrade;
  if (given[role]) {
    used.add(role);
    return { values: given[role], source: ': from its column' };
  }
  if (!grades) return undefined;
  used.add(`${role}ByGrade`);
  if (!options[`${role}ByGrade`]) used.add('topGrade');
  const rule = gradeRule(role, grades, options);
  const steps = [...new Set(grades)].sort((a, b) => a - b).map((grade) => `${short(grade)} → ${short(rule(grade))}`);
  return { values: Float64Array.from(grades, rule), source: ` by grade: ${listed(steps, SHOWN)}` };
}

/**
 * A fit finds examination only up to a factor, which its own attraction makes up for. A given attraction is the chance
 * of a click at rank 1, so examination must be 1 there. Returns whether that took a value clearly above 1.
 */
function anchorExamination({ model, tables }: FittedModel, replaced: Set<unknown>): boolean {
  let isCut = false;
  model.tables.forEach((table, index) => {
    const isAffected = model.components.some(
      ({ roles }) => roles.examination === table.name && replaced.has(roles.attraction),
    );
    if (table.fixed || !isAffected) return;
    const { values } = tables[index];
    isCut ||= values.some((value) => value > 1.01 * values[0]);
    tables[index] = { ...tables[index], values: values.map((value) => Math.min(1, value / values[0])) };
  });
  return isCut;
}

function describeParameters(fitted: FittedModel, depth: number): string[] {
  return Object.entries(parametersOf(fitted)).map(([name, value]) => {
    const { by } = fitted.model.tables.find((table) => table.name === name)!;
    const title = name.includes('.') ? name : capitalised(name);
    if (typeof value === 'number') return `${title}: ${short(value)}`;
    if (!Array.isArray(value)) return `${title}: as in the saved model`;
    const chances = value.map((own) => short(Number(Array.isArray(own) ? own[0] : own)));
    if (by === 'part') return `${title}: ${chances.join(', ')}`;
    return `${title} by rank${by === 'last-click' ? ', before any click' : ''}: ${listed(chances.slice(0, depth), SHOWN)}`;
  });
}

function unusedIn(given: GivenLists, options: UserOptions, used: Set<string>, { label }: Model): string[] {
  const settings = (Object.keys(USER_FIELDS) as (keyof UserOptions)[])
    .filter((key) => options[key] !== null && options[key] !== '' && !used.has(key))
    .map((key) => `The ${USER_FIELDS[key].label.toLowerCase()} has no effect on ${label} with these lists.`);
  const columns = ROLES.filter((role) => given[role] && !used.has(role));
  return [...settings, ...columns.map((role) => `${label} makes no use of the column of ${role}.`)];
}

function lostMemory(model: Model): string[] {
  const ids = model.id.split('+');
  const isLost = model.components.some(
    ({ part, roles }) =>
      declarationOf(ids[part]).tables.examination?.by === 'last-click' &&
      model.tables.find(({ name }) => name === roles.examination)?.fixed,
  );
  return isLost ? ['A fixed examination does not depend on the latest click, so UBM’s users behave as PBM’s.'] : [];
}

function unknownGrades({ model, tables }: FittedModel, { vocabulary }: ClickLog): string[] {
  const known = tables[model.tables.findIndex(({ by }) => by === 'grade')]?.values.length ?? Infinity;
  return vocabulary.pairGrade?.some((grade) => gradeEntry(grade) >= known)
    ? [`The saved model knows no grade above ${known - 2}, and treats those results as ungraded.`]
    : [];
}
