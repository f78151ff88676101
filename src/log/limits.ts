import { InputError } from '../util/errors.ts';
import { formatCount } from '../util/text.ts';

/** The largest input that is read. Past one of these, reading stops with a message that names it. */
export const LIMITS = {
  resultsPerList: 1000,
  sessions: 50_000_000,
  results: 500_000_000,
  /** Clicks with rows of their own, which are all held until they can be joined. */
  events: 200_000_000,
  /** Levels of lists and objects in JSON. */
  nesting: 500,
  /** In characters. One line of pyClickModels holds all the sessions of a query. */
  lineLength: 128_000_000,
  /** In bytes, for the texts of all queries or of all pairs. */
  texts: 2_000_000_000,
  /** In bytes, for a compressed file that is streamed. */
  unpacked: 100_000_000_000,
  /** In bytes, for what must be held whole: a compressed tar archive, Parquet in an archive, or a row group. */
  inMemory: 1_000_000_000,
  /** In bytes of XML. */
  workbook: 400_000_000,
  archiveMembers: 10_000,
  columns: 10_000,
  /** Results times feature columns. */
  featureValues: 250_000_000,
  /** Past this, the feature columns that the user did not choose are left out. */
  unaskedFeatureValues: 25_000_000,
};

export class ListTooLong extends InputError {
  constructor() {
    super(
      `A list goes past the limit of ${formatCount(LIMITS.resultsPerList)} results. Cut the lists to what users saw.`,
    );
  }
}

export function checkLogSize(rows: number, results: number): void {
  if (rows <= LIMITS.sessions && results <= LIMITS.results) return;
  throw new InputError(
    `The log goes past the limit of ${formatCount(LIMITS.sessions)} sessions or ${formatCount(LIMITS.results)} ` +
      'results. Merge equal sessions into rows with a count, or use a sample of the queries.',
  );
}
