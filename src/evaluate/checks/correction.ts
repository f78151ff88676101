import { mean, range } from '../../util/math.ts';
import { DAY } from '../../util/text.ts';
import { conditionalExamination, type Examination } from '../bias/conditional.ts';
import type { Impressions } from '../bias/impressions.ts';
import { knotsFor, type Knots } from '../bias/knots.ts';
import { movesOf, type Moves } from '../bias/moves.ts';
import type { Design, Grouping } from '../bias/strata.ts';
import { Z_95 } from '../gain.ts';
import type { Beliefs } from '../offline/exposure.ts';
import { contrastsOf, TOP_RANKS, type Contrasts, type Shift } from './contrasts.ts';
import { hasOwnOrder, updateTimeOf, usualLists } from './orders.ts';

// One mechanism finds and corrects every cause. A design is held against stricter ones, which compare only impressions
// that are more alike. If one of them moves the curve, it takes the design's place, and is tested in its turn.

export type Cause = 'feedback' | 'drift' | 'personalisation' | 'trust';

/** The curve by one design. */
export interface Curve {
  design: Design;
  moves: Moves;
  knots: Knots;
  examination: Examination;
}

export interface Correction {
  /** The curve of each design that was tried, from the first to the last. */
  curves: Curve[];
  /** What spoke against them. */
  causes: Set<Cause>;
  /** Whether nothing speaks against the last. */
  holds: boolean;
  /** For each cause that could be tested: the least standard error of a test, in ln examination. */
  errors: Partial<Record<Cause, number>>;
  designEffect: number;
}

/** A test objects if its shift is this many standard errors, and no trifle. A large log fails any test of significance. */
const SURE = 3;
export const TRIFLE = 0.06;

/** A log whose curve has a smaller standard error is tested on a share of its queries, if it has many. */
const ENOUGH = 0.014;
const MANY_QUERIES = 10_000;

const HOUR = DAY / 24;
/** The first only finds a slow drift, and the last only checks the one before it. */
const WINDOWS = [7 * DAY, DAY, 6 * HOUR, HOUR, HOUR / 6];
/** The share of the lists that count as usual: in the correction for personalisation, and in its check. */
const USUAL = { correction: 0.5, check: 0.2 };

/** A stricter design, and what to try if it objects. */
interface Test {
  cause: Cause;
  design: Design;
  /** The ranker shows a sign of this cause, so the test must clear it. */
  isSuspected?: boolean;
  next(shift: Shift): Design | undefined;
}

export function curveBy(impressions: Impressions, design: Design, top: number, beliefs?: Beliefs): Curve {
  const moves = movesOf(impressions, design, beliefs);
  const knots = knotsFor(moves);
  return { design, moves, knots, examination: conditionalExamination(moves, knots, top) };
}

/** The mean of ln examination over the top ranks that are shown, with the mean of their standard errors. */
export function levelOf({ examination: { estimates } }: Curve, shown: number[]): Shift {
  const below = shown.slice(1, TOP_RANKS).map((k) => estimates[k]);
  const known = below.filter((estimate) => estimate !== null);
  return {
    value: mean(known.map(({ value }) => Math.log(value))),
    error:
      2 * known.length > below.length ? mean(known.map(({ value, high }) => Math.log(high / value) / Z_95)) : Infinity,
  };
}

/** `start` is the plain design, or that of the swaps, and `ranks` are those that are shown. */
export function corrected(impressions: Impressions, start: Design, ranks: number[]): Correction {
  const top = ranks[0] ?? 0;
  const isThinned = impressions.parts[0].vocabulary.queries >= MANY_QUERIES;
  const groupings = groupingsOf(impressions, start);
  const found: Correction = { curves: [], causes: new Set(), holds: false, errors: {}, designEffect: 1 };
  for (let design: Design | undefined = start; design;) {
    const curve = curveBy(impressions, design, top);
    found.curves.push(curve);
    const theta = Float64Array.from(curve.examination.estimates, (estimate) => estimate?.value ?? 0);
    const tests: Test[] = [...timeTests(impressions, design), ...personalTests(impressions, design, groupings)];
    const every = isThinned ? Math.max(1, Math.floor((ENOUGH / levelOf(curve, ranks).error) ** 2)) : 1;
    const contrasts = contrastsOf(
      impressions,
      design,
      theta,
      tests.map((test) => test.design),
      every,
    );
    const objection: Objection | undefined =
      objectionTo(design, tests, contrasts) ?? trustObjection(impressions, design, theta, contrasts.trust);
    found.designEffect = contrasts.designEffect;
    if (design === start) found.errors = errorsOf(tests, contrasts);
    if (objection?.causes.length === 0) found.errors.trust = Infinity;
    for (const cause of objection?.causes ?? []) found.causes.add(cause);
    found.holds = !objection?.causes.length;
    design = objection?.next;
  }
  return found;
}

function timeTests(impressions: Impressions, design: Design): Test[] {
  const { window } = design;
  const { first = 0, last = 0, hasDatesAlone = false } = impressions.period ?? {};
  const finer = WINDOWS.filter(
    (own) => own < (window?.length ?? Infinity) && own <= last - first && (own >= DAY || !hasDatesAlone),
  );
  const length = finer.find((own) => own <= DAY && own > WINDOWS.at(-1)!);
  // With dates alone, nothing can check the correction. If it does not even move the curve, the ranker reacts within the day.
  const next = (shift: Shift): Design | undefined =>
    length && (!hasDatesAlone || zOf(shift) > SURE)
      ? { ...design, window: { ...(window ?? updateTimeOf(impressions)), length } }
      : undefined;
  return finer.map((own) => ({
    cause: 'drift',
    design: { ...design, window: { offset: 0, margin: 0, ...window, length: own } },
    next,
  }));
}

type Suspect = Grouping & { isSuspected?: boolean };

/**
 * The columns whose values get orders of their own, and the users. No other column can confound the ranks, and one that
 * follows from the clicks would bend the curve. If a column explains why users keep their order, as in an A/B test, they are not suspected.
 */
function groupingsOf(impressions: Impressions, { isBySwap }: Design): Suspect[] {
  const { user, userNames, time, columns = [] } = impressions.context ?? {};
  const { pairs, isTotals } = impressions.parts[0].vocabulary;
  const byColumn = columns.map(({ name, code, values }) => ({ name, code, groups: values.length }));
  // A coin does not care which document it moves.
  if (isBySwap) return [...byColumn, { name: 'document', groups: pairs }];
  if (isTotals) return byColumn;
  const ordering = byColumn.filter(({ code }) => hasOwnOrder(impressions, code));
  if (!user) return ordering;
  const isSuspected =
    time &&
    [undefined, ...ordering].every((column) => hasOwnOrder(impressions, user, { apart: HOUR, within: column?.code }));
  return [...ordering, { name: 'user', code: user, groups: userNames!.start.length, isSuspected }];
}

function personalTests(impressions: Impressions, design: Design, groupings: Suspect[]): Test[] {
  const cause = 'personalisation';
  // The median stays that of this design, so that stricter ones only take impressions away.
  const isOverall = design.pushedDown?.isOverall ?? !(design.window || design.grouping);
  const pushedDown = (share: number): Design => ({
    ...design,
    pushedDown: { isOverall, isUsual: usualLists(impressions, share) },
  });
  // A raised result makes the curve too steep, so a correction must flatten it.
  const direction: Test = design.pushedDown
    ? { cause, design: pushedDown(USUAL.check), next: () => undefined }
    : {
        cause,
        design: { ...design, pushedDown: {} },
        next: ({ value }) => (value > 0 && !design.isBySwap ? pushedDown(USUAL.correction) : undefined),
      };
  // Users are the finest groups. Of two columns, only one can be held.
  const open = groupings.filter(({ name }) => design.grouping?.name !== 'user' && name !== design.grouping?.name);
  return [
    direction,
    ...open.map(({ isSuspected, ...grouping }): Test => {
      const canHold = grouping.code && (!design.grouping || grouping.name === 'user');
      return {
        cause,
        design: { ...design, grouping },
        isSuspected,
        next: () => (canHold ? { ...design, grouping } : undefined),
      };
    }),
  ];
}

function errorsOf(tests: Test[], { shifts, trust }: Contrasts): Correction['errors'] {
  const errors: Correction['errors'] = { trust: trust.error };
  tests.forEach(({ cause }, at) => (errors[cause] = Math.min(errors[cause] ?? Infinity, shifts[at].error)));
  return { ...errors, feedback: errors.drift };
}

interface Objection {
  causes: Cause[];
  next?: Design;
}

function zOf({ value, error }: Shift): number {
  return Math.abs(value) > TRIFLE ? Math.abs(value) / error : 0;
}

/**
 * Every other cause imitates trust bias, so it is tested last. So do users who stop when satisfied, since weak results
 * stand below strong ones. Their curve is flatter before the first click; then, and in plain totals, no cause is named.
 */
function trustObjection(
  impressions: Impressions,
  design: Design,
  theta: Float64Array,
  trust: Shift,
): Objection | undefined {
  if (trust.value < 0 || zOf(trust) <= SURE) return undefined;
  const { isTotals, hasClicksAbove } = impressions.parts[0].vocabulary;
  if (isTotals && !hasClicksAbove) return { causes: [] };
  const [beforeClick] = contrastsOf(impressions, design, theta, [{ ...design, isBeforeClick: true }]).shifts;
  return { causes: beforeClick.value > 0 && zOf(beforeClick) > SURE - 1 ? [] : ['trust'] };
}

/** One cause can imitate another, so only the surest is acted on. */
function objectionTo(design: Design, tests: Test[], { shifts, lead }: Contrasts): Objection | undefined {
  // Within hours, few clicks are left to object with.
  const sure = design.window && design.window.length < DAY ? SURE - 1 : SURE;
  const isLed = Math.abs(lead) > sure && !design.isBySwap;
  const nextWindow = tests.findIndex(({ design: { window } }) => window && window.length <= DAY);
  const objections = range(tests.length)
    .map((at) => {
      const { value, error } = shifts[at];
      const isUncleared = Math.abs(value) + error > TRIFLE;
      const bySign = at === nextWindow && isLed ? Math.abs(lead) : tests[at].isSuspected ? sure + 1 : 0;
      return { ...tests[at], shift: shifts[at], z: Math.max(zOf(shifts[at]), isUncleared ? bySign : 0) };
    })
    .filter(({ z }) => z > sure)
    .sort((a, b) => b.z - a.z);
  // A column names the very cause, where the direction of the moves only hints at one.
  const isOfColumn = ({ design: { grouping } }: Test): boolean =>
    grouping !== design.grouping && grouping?.name !== 'user';
  const [surest] = objections;
  const first = surest?.cause === 'personalisation' ? (objections.find(isOfColumn) ?? surest) : surest;
  if (!first) return undefined;
  // A boost by past clicks flattens the curve, and a ranker that follows appeal steepens it.
  const causes: Cause[] =
    first.cause !== 'drift'
      ? [first.cause]
      : isLed && shifts[nextWindow].value < 0
        ? ['feedback']
        : isLed
          ? ['feedback', 'drift']
          : ['drift'];
  return { causes, next: first.next(first.shift) };
}
