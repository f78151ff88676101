import { InputError } from '../util/errors.ts';
import { formatCount } from '../util/text.ts';

/** The largest input that is read. Past one of these, reading stops with a message that names it. */
export const LIMITS = {
  resultsPerList: 1000,
  sessions: 50_000_000,
  results: 500_000_000,
  /** In characters. One line of pyClickModels holds all the sessions of a query. */
  lineLength: 128_000_000,
  /** In bytes, for the texts of all queries or of all pairs. */
  texts: 2_000_000_000,
  /** In bytes, for a compressed file that is streamed. */
  unpacked: 100_000_000_000,
  /** In bytes, for what must be held whole: a workbook's sheets, Parquet in an archive, a Parquet row group. */
  inMemory: 1_000_000_000,
  archiveMembers: 10_000,
  columns: 10_000,
  /** Results times feature columns. */
  featureValues: 500_000_000,
};

export class ListTooLong extends InputError {
  constructor() {
    super(
      `A list goes past the limit of ${formatCount(LIMITS.resultsPerList)} results. Cut the lists to what users saw.`,
    );
  }
}
