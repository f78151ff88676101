import { LOST_OUTCOME, type ImportReport } from './report.ts';

/** While a log is built, a result's outcome is a second bit beside its click, which may yet come from another row. */
export const HAS_OUTCOME = 2;

/** Leaves the clicks alone in their array, and returns the outcomes of those that were clicked. */
export function takeOutcomes(click: Uint8Array, report: ImportReport): Uint8Array {
  const outcome = click.map((marks) => Number(marks > HAS_OUTCOME));
  const lost = click.reduce((count, marks) => count + Number(marks === HAS_OUTCOME), 0);
  report.file = '';
  if (lost) report.note(LOST_OUTCOME, 0, undefined, lost);
  click.forEach((marks, result) => (click[result] = marks & 1));
  return outcome;
}
