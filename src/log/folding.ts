const PLAIN = /^[!-@[-~]+( [!-@[-~]+)*$/;

/** One spelling for queries that differ in letter case, spacing, unseen characters or Unicode form. */
export function foldedQuery(text: string): string {
  if (PLAIN.test(text)) return text;
  // Joiners stay, since they change words in Persian and Indic scripts.
  const seen = text.replace(/\s+/g, ' ').replace(/(?![\u200c\u200d])[\p{Cc}\p{Cf}]/gu, '');
  return seen.normalize('NFKC').toLowerCase().normalize('NFKC').replace(/ +/g, ' ').trim();
}
