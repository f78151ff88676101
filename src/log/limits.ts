/** The largest input that is read. Past one of these, reading stops with a message that names it. */
export const LIMITS = {
  resultsPerList: 1000,
  sessions: 50_000_000,
  results: 500_000_000,
  /** In characters. One line of pyClickModels holds all the sessions of a query. */
  lineLength: 128_000_000,
  /** In bytes, for the texts of all queries or of all pairs. */
  texts: 2_000_000_000,
};
