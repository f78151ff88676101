import { parametersOf } from '../../evaluate/parameters.ts';
import type { ModelResult } from '../click-models/public.ts';
import type { FittedModel } from '../../models/fitted.ts';
import { isPairwise, type Component, type Role } from '../../models/model.ts';
import { range } from '../../util/math.ts';
import { seeded } from '../../util/random.ts';
import { emptyImpression } from './impression.ts';
import { simulateClicks, type Habit, type User } from './users.ts';

/** The examination of a fitted click model. Its attraction belongs to another log's documents, so grades supply it. */
export interface FittedUser {
  label: string;
  user: User;
  /** By rank, on lists as attractive as those of the log. */
  examination: number[];
}

type Fitted = Pick<ModelResult, 'model' | 'parameters' | 'priors'>;

const DEPTH = 50;
const LISTS = 4000;
/** Bounds the weight of a rank that the model's user all but never reaches. */
const MIN_EXAMINATION = 1e-3;

/** A role's values by rank, for web results. A by-pair table gives its mean, and one by grade or features nothing. */
function valuesOf({ parameters, priors }: Fitted, { roles }: Component, role: Role): number[] | number[][] | undefined {
  const name = roles[role] ?? 1;
  if (typeof name === 'number') return [name];
  const table = name in priors ? priors[name].mean : parameters[name];
  const values = typeof table === 'object' && 'web' in table ? table.web : table;
  return typeof values === 'number' ? [values] : Array.isArray(values) ? (values as number[]) : undefined;
}

function habitOf(fitted: Fitted, component: Component): Habit | undefined {
  const values = (role: Role): number[] | undefined => valuesOf(fitted, component, role) as number[] | undefined;
  if (component.family === 'position') {
    // The model counts from "no click yet" to the rank just above, and a habit the other way round.
    const rows = valuesOf(fitted, component, 'examination')?.map((row) => [row].flat().toReversed());
    const scale = Math.max(1, ...(rows?.flat() ?? []));
    return rows && { family: 'position', examination: rows.map((row) => row.map((chance) => chance / scale)) };
  }
  const [afterSkip, afterUnsatisfied, afterSatisfied] = (
    ['afterSkip', 'afterUnsatisfied', 'afterSatisfied'] as const
  ).map(values);
  const followsAttraction = component.roles.satisfaction === component.roles.attraction;
  const satisfaction = followsAttraction ? undefined : values('satisfaction');
  if (!afterSkip || !afterUnsatisfied || !afterSatisfied || !(followsAttraction || satisfaction)) return undefined;
  return { family: 'chain', afterSkip, afterUnsatisfied, afterSatisfied, satisfaction };
}

/** Nothing if the model's examination depends on what another data set cannot supply. */
export function fittedUserOf(fitted: Fitted): FittedUser | undefined {
  const { model, parameters } = fitted;
  const shares = (parameters.mixture as number[] | undefined) ?? [1];
  const user: User = [];
  const examination = range(DEPTH).fill(0);
  const list = { ...emptyImpression(DEPTH), length: DEPTH };
  const random = seeded(1);
  for (const component of model.components.filter(({ intent }) => intent !== 'vertical')) {
    const habit = habitOf(fitted, component);
    const [attraction] = valuesOf(fitted, component, 'attraction')?.flat() ?? [];
    const isByRank = habit?.family === 'position' && habit.examination.every((row) => row.length === 1);
    if (!habit || (attraction === undefined && !isByRank)) return undefined;
    const own = { ...habit, share: shares[component.part] };
    user.push(own);
    const attractions = Float64Array.of(attraction ?? 0);
    for (let n = 0; n < LISTS; n++) {
      simulateClicks([own], list, attractions, random);
      for (let k = 0; k < DEPTH; k++) examination[k] += (own.share * list.examination[k]) / LISTS;
    }
  }
  return { label: model.label, user, examination: examination.map((chance) => Math.max(chance, MIN_EXAMINATION)) };
}

export function userOfModel(fitted: FittedModel): FittedUser | undefined {
  const { model, tables } = fitted;
  const priors = model.tables.flatMap(({ name, by }, index) => (isPairwise(by) ? [[name, tables[index].prior]] : []));
  return fittedUserOf({ model, parameters: parametersOf(fitted), priors: Object.fromEntries(priors) });
}
