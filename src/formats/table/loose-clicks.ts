import type { LogBuilder } from '../../log/builder.ts';
import { REPEATED_CLICK, UNSHOWN_CLICK } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import type { LooseResults } from './loose-results.ts';

interface Click {
  /** Empty if the row names none. */
  query: string;
  document: string;
  file: string;
  line: number;
  /** How many rows of results came before it. */
  after: number;
  /** The result that it belongs to, once found. */
  row?: number;
}

/** Click events without a rank or a query. Each goes to the latest earlier result of its session with that document. */
export class LooseClicks {
  private readonly bySession = new Map<string, Click[]>();

  constructor(
    private readonly builder: LogBuilder,
    private readonly results: LooseResults,
  ) {}

  add(session: string, query: string, document: string, line: number): void {
    const click = { query, document, file: this.builder.report.file, line, after: this.results.length };
    if (!this.bySession.get(session)?.push(click)) this.bySession.set(session, [click]);
  }

  /** Once all rows are read, since a click may come before its result. */
  join(): void {
    const { builder, results, bySession } = this;
    for (let row = 0; row < results.length && bySession.size; row++) {
      const { session, query, pair } = results.at(row);
      for (const click of bySession.get(session) ?? []) {
        if (click.row !== undefined && row >= click.after) continue;
        if (builder.findPair(query, click.document) !== pair) continue;
        if (!click.query || click.query === builder.queryText(query)) click.row = row;
      }
    }
    for (const { row, document, file, line } of [...bySession.values()].flat()) {
      builder.report.file = file;
      if (row === undefined) builder.report.note(UNSHOWN_CLICK, line, quoted(document));
      else if (!results.click(row)) builder.report.note(REPEATED_CLICK, line);
    }
  }
}
