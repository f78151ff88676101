import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { logOf } from '../../src/library/index.ts';

export const EXAMPLE = fileURLToPath(new URL('../../public/example/', import.meta.url));
export const example = (name) => readFileSync(EXAMPLE + name);

export const LOOKS = [1, 0.5, 0.25];

/**
 * A log whose clicks are exactly their expectation under PBM. Each entry is [query, attractions by document, { order:
 * sessions }], and each order becomes eight sessions, one for each pattern of clicks.
 */
export function exactLog(...queries) {
  const sessions = queries.flatMap(([query, attraction, orders]) =>
    Object.entries(orders).flatMap(([order, times]) =>
      [0, 1, 2, 3, 4, 5, 6, 7].map((pattern) => {
        const documents = [...order];
        const clicks = documents.map((_, k) => (pattern >> k) & 1);
        const chances = documents.map((id, k) =>
          clicks[k] ? LOOKS[k] * attraction[id] : 1 - LOOKS[k] * attraction[id],
        );
        return { query, documents, clicks, count: Math.round(chances.reduce((a, b) => a * b, times)) };
      }),
    ),
  );
  return logOf(sessions.filter(({ count }) => count));
}

export const ranking = (lists) =>
  `query,document,rank\n${Object.entries(lists)
    .flatMap(([query, order]) => [...order].map((id, k) => `${query},${id},${k + 1}\n`))
    .join('')}`;
