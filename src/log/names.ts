import { documentText, queryText, regionOf, type ClickLog } from './click-log.ts';

export interface QueryName {
  query: string;
  /** Only if the log has several. */
  region?: string;
}

export function queryName(log: ClickLog, query: number): QueryName {
  return { query: queryText(log, query), region: log.regions.length > 1 ? regionOf(log, query) : undefined };
}

export function queryLabel({ query, region }: QueryName): string {
  return `${query || '(no query)'}${region ? ` · region ${region}` : ''}`;
}

export interface DocumentName {
  document: string;
  /** Only if the log or a table of titles has it. */
  title?: string;
}

export function documentName(log: ClickLog, pair: number): DocumentName {
  const id = documentText(log, pair);
  const title = log.titles?.get(id);
  return title === undefined ? { document: id } : { document: id, title };
}

export function documentLabel({ document: id, title }: DocumentName): string {
  return title === undefined ? id : `${title} (${id})`;
}
