import type { Robot } from '../../log/robots.ts';
import { quoted } from '../../util/errors.ts';
import { sum } from '../../util/math.ts';
import { counted, DAY, formatPercent, ranksText } from '../../util/text.ts';
import type { Design } from '../bias/strata.ts';
import type { Check } from './check.ts';
import type { Cause } from './correction.ts';
import type { Failure, Measurement } from './measure.ts';

// What a measurement found, in words.

type Outcome = Omit<Check, 'id'>;

/** A test that cannot see a shift of about twice this in ln examination has not passed anything. */
const BLIND = 0.25;

const FOUND: Record<Cause, string> = {
  feedback: 'Results rise after they are clicked, as under a boost by past clicks or a ranker that follows trends.',
  drift: 'The appeal of results changes over time, and their ranks follow it.',
  personalisation: 'Results stand higher in the very searches where they attract more.',
  trust: 'Weak results gain more from a high rank than strong ones, as when users click the top on trust.',
};

const PASSED: Record<Cause, string> = {
  feedback: 'A click does not foretell that its result will rise, or not enough to matter.',
  drift: 'Comparing results within shorter times leaves the curve where it is.',
  personalisation: 'Comparing only results that others pushed down leaves the curve where it is.',
  trust: 'Weak results gain no more from a high rank than strong ones.',
};

const FAILURES: Record<Failure, string> = {
  uncorrected: 'No correction held up when it was checked, so this log cannot tell position bias. Random swaps can.',
  imprecise: 'Too few clicks are left after the correction to tell position bias. Random swaps can.',
  contradicted:
    'The random swaps give another curve than the other moves, and are too few to stand alone. Keep them running.',
  rising:
    'Low ranks seem to get more looks than the top, which no page does. A boost by past clicks has that effect. The times of the searches allow a correction, and random swaps cure it.',
};

function methodOf({ isBySwap, window, grouping, pushedDown }: Design, hasDatesAlone?: boolean): string {
  if (isBySwap) return 'The curve is measured from the random swaps alone.';
  const hours = window && window.length / (DAY / 24);
  const limits = [
    hours && `within ${hours === 24 ? 'one day' : counted(hours, 'hour')}`,
    grouping && (grouping.name === 'user' ? 'for one user' : `within one value of ${quoted(grouping.name)}`),
    pushedDown && 'where others pushed it down',
  ];
  const check =
    window && hasDatesAlone
      ? 'The time of day would show whether the ranker also reacts within a day.'
      : 'Stricter comparisons agree.';
  return `So each result is compared with itself only ${limits.filter(Boolean).join(' and ')}. ${check}`;
}

function causeCheck(cause: Cause, { causes, failure, errors, curve, impressions, swaps }: Measurement): Outcome {
  // Where no test names a cause, the likeliest one fails.
  const unnamed = !causes.size && failure && (failure === 'rising' ? 'feedback' : 'personalisation');
  if (cause === unnamed) return { status: 'failed', text: FAILURES[failure!] };
  if (causes.has(cause)) {
    if (!failure)
      return {
        status: 'corrected',
        text: `${FOUND[cause]} ${methodOf(curve.design, impressions.period?.hasDatesAlone)}`,
      };
    const ofTrust = 'The curve then overstates position bias, even under random swaps. Test a new ranking online.';
    const fewSwaps = 'The log’s random swaps are still too few to tell position bias. Keep them running.';
    return {
      status: 'failed',
      text: `${FOUND[cause]} ${cause === 'trust' ? ofTrust : swaps === 'few' ? fewSwaps : FAILURES[failure]}`,
    };
  }
  const { isTotals } = impressions.parts[0].vocabulary;
  const error = errors[cause];
  if (error === undefined) {
    const column = isTotals ? 'totals by day, with their date' : 'the time of each search';
    return {
      status: 'unknown',
      text: `The log has no times that differ, so this cannot be checked. Add ${column} (--time-column).`,
    };
  }
  if (failure && !causes.has('trust'))
    return { status: 'unknown', text: 'This cannot be told while another check fails.' };
  if (error > BLIND) {
    const text =
      cause === 'trust' && error === Infinity
        ? 'This log cannot tell it from chance, or from users who stop when satisfied.'
        : 'Too few clicked results changed rank to check this. Use a longer log.';
    return { status: 'unknown', text };
  }
  const lacksUsers = cause === 'personalisation' && !impressions.context?.user;
  return {
    status: 'passed',
    text: `${PASSED[cause]}${lacksUsers ? ' A user column would also show lasting tastes (--user-column).' : ''}`,
  };
}

const NAMED = 3;

function named(robots: Robot[]): string {
  const first = robots
    .slice(0, NAMED)
    .map(({ user, reason, share }) => `${quoted(user)} ${reason} (${formatPercent(share)})`);
  return `${first.join('; ')}${robots.length > NAMED ? `; and ${robots.length - NAMED} more` : ''}`;
}

function robotCheck({ screening, impressions }: Measurement): Outcome {
  const { users = [], repeaters = [], allClicked = 0, share = 0, hasUsers = false } = screening?.robots ?? {};
  const noUsers = impressions.parts[0].vocabulary.isTotals
    ? 'Totals have no users, so robots cannot be found. Read the searches, with their user column.'
    : 'The log does not tell its users apart, so most robots cannot be found. Add a user id (--user-column).';
  if (!share)
    return hasUsers
      ? { status: 'passed', text: 'Every user behaves as a person may.' }
      : { status: 'unknown', text: noUsers };
  const shareOf = (some: Robot[]): string => formatPercent(sum(some.map((robot) => robot.share)));
  const found = [
    users.length > 0 &&
      `${counted(users.length, 'user')} with ${shareOf(users)} of the searches cannot be ${users.length > 1 ? 'people' : 'a person'}: ${named(users)}.`,
    allClicked > 0 && `In ${counted(allClicked, 'search', 'searches')} every result was clicked, as a scraper does.`,
    repeaters.length > 0 &&
      `${counted(repeaters.length, 'user')} would decide a rating alone, with ${shareOf(repeaters)} of the searches: ${named(repeaters)}.`,
  ]
    .filter(Boolean)
    .join(' ');
  if (screening!.options.keepRobots)
    return { status: 'unknown', text: `${found} These searches are kept, as you chose.` };
  return {
    status: 'corrected',
    text: `${found} These searches are left out; the settings can keep them (--keep-robots).${hasUsers ? '' : ` ${noUsers}`}`,
  };
}

function scrollingCheck({ scrolling, screening, shown }: Measurement): Outcome {
  if (scrolling.kind === 'scrolled') {
    const deepest = Math.min(shown.findLastIndex(Boolean), 9);
    const text = `Results are logged only once they are scrolled into sight: ${formatPercent(scrolling.reach.share[deepest], 0)} of the searches get to rank ${deepest + 1}. Examination includes that chance. If lists are short for another reason, say so in the settings (--scrolling no).`;
    return { status: 'corrected', text };
  }
  if (screening?.options.scrolling === 'no')
    return { status: 'unknown', text: 'Lists are taken as whole, as you chose.' };
  return scrolling.kind === 'whole'
    ? { status: 'passed', text: 'Lists are not cut off where users stopped scrolling.' }
    : {
        status: 'unknown',
        text: 'The lists of one query differ in length, and are taken as whole. If results are logged only once they are in sight, say so in the settings (--scrolling yes).',
      };
}

function slotCheck({ screening }: Measurement): Outcome {
  const { by = 'unknown', ranks = [], share = 0 } = screening?.slots ?? {};
  if (!ranks.length) {
    if (by === 'setting') return { status: 'unknown', text: 'No slot is taken as fixed, as you chose.' };
    return by === 'unknown'
      ? {
          status: 'unknown',
          text: 'Too few results move to tell which never do. A column can mark ads and pinned results (--sponsored-column).',
        }
      : {
          status: 'passed',
          text:
            by === 'column'
              ? 'No result is marked as an ad or as pinned.'
              : 'No rank looks reserved for ads or pinned results.',
        };
  }
  const how = {
    column: 'are marked as ads or pinned',
    setting: 'stand in the slots that you named',
    guess: 'never move while the others do, like ads or pinned results',
    unknown: '',
  };
  const text = `${formatPercent(share)} of the results, at ${ranksText(ranks)}, ${how[by]}. They stay in their slots in tests and fixes, and get no judgment.${by === 'setting' ? '' : ' The settings can overrule this (--fixed-slots none).'}`;
  return { status: 'corrected', text };
}

export function checksOf(measurement: Measurement): Check[] {
  const causes = ['feedback', 'drift', 'personalisation', 'trust'] as const;
  return [
    ...causes.map((id) => ({ id, ...causeCheck(id, measurement) })),
    { id: 'robots', ...robotCheck(measurement) },
    { id: 'scrolling', ...scrollingCheck(measurement) },
    { id: 'fixed-slots', ...slotCheck(measurement) },
  ];
}
