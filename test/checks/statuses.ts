/** Each check's status by its id. */
export const statuses = ({ checks }) => Object.fromEntries(checks.map(({ id, status }) => [id, status]));

/** The same for those that were corrected or failed. */
export const found = ({ checks }) =>
  statuses({ checks: checks.filter(({ status }) => ['corrected', 'failed'].includes(status)) });
