/** The checks by their stable ids, each with its title. */
export const CHECKS = {
  feedback: 'Ranking by past clicks',
  drift: 'Drift',
  personalisation: 'Personalisation',
  trust: 'Trust bias',
  robots: 'Robots',
  scrolling: 'Logging on scroll',
  'fixed-slots': 'Fixed slots',
};

export interface Check {
  id: keyof typeof CHECKS;
  /** `corrected` if it was found and allowed for; `failed` if that could not be done; `unknown` if it could not be tested. */
  status: 'passed' | 'corrected' | 'failed' | 'unknown';
  /** What was found, and the remedy. */
  text: string;
}

export function isFound({ status }: Check): boolean {
  return status === 'failed' || status === 'corrected';
}

/** Whether the ranker moved results for a reason, which misleads any fit that takes all moves alike. */
export function rankerMisleads(checks: readonly Check[]): boolean {
  return checks.some((check) => isFound(check) && ['feedback', 'drift', 'personalisation'].includes(check.id));
}

/** The answer to "Can this log be believed?" */
export function checksSummary(checks: readonly Check[]): string {
  const counts = (['failed', 'corrected', 'passed', 'unknown'] as const).flatMap((status) => {
    const { length } = checks.filter((check) => check.status === status);
    return length ? `${length} ${status}` : [];
  });
  const has = (status: Check['status']): boolean => checks.some((check) => check.status === status);
  const answer = has('failed')
    ? 'No'
    : has('unknown')
      ? 'As far as it can be checked'
      : has('corrected')
        ? 'Yes, once corrected'
        : 'Yes';
  return `${answer}. Of ${checks.length} checks, ${new Intl.ListFormat('en').format(counts)}.`;
}

/** Why a log cannot be believed, to follow "because". */
export function failureText(checks: readonly Check[]): string {
  const titles = checks.flatMap(({ id, status }) => (status === 'failed' ? CHECKS[id].toLowerCase() : []));
  return `the log fails the ${titles.length > 1 ? 'checks' : 'check'} for ${new Intl.ListFormat('en').format(titles)}`;
}
