import { queryText, type ClickLog } from '../../log/click-log.ts';
import type { ImportReport } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';

const UNUSUAL = /[^ -~]|^ | $| {2}/;
const MOST_TRACKED = 100_000;

/** Reports queries that a person would take for one: they differ in spaces, unseen characters or how accents are stored. */
export function noteLookalikes(log: ClickLog, report: ImportReport): void {
  const spellings = new Map<string, Set<string>>();
  for (let query = 0; query < log.vocabulary.queries && spellings.size < MOST_TRACKED; query++) {
    const text = queryText(log, query);
    if (!UNUSUAL.test(text)) continue;
    const plain = text
      .normalize('NFC')
      .replace(/\s+/g, ' ')
      .replace(/[\p{Cc}\p{Cf}]/gu, '')
      .trim();
    if (plain !== text) spellings.set(plain, (spellings.get(plain) ?? new Set()).add(text));
  }
  for (let query = 0; query < log.vocabulary.queries && spellings.size; query++) {
    const text = queryText(log, query);
    spellings.get(text)?.add(text);
  }
  report.file = '';
  for (const [plain, { size }] of spellings) {
    if (size > 1) report.note('queries that differ only in spaces or unseen characters, kept apart', 0, quoted(plain));
  }
}
