const grouped = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

export function formatCount(count: number): string {
  return grouped.format(count);
}

/** "1 session", "2,000 sessions". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** A dash stands for a value that does not exist. */
export function formatNumber(value: number | null | undefined, digits = 4): string {
  return typeof value === 'number' && Number.isFinite(value) ? value.toFixed(digits) : '–';
}

export function formatPercent(share: number, digits = 1): string {
  return Number.isFinite(share) ? `${(100 * share).toFixed(digits)}%` : '–';
}

/** A relative change with its sign, such as +12.4%. */
export function formatChange(share: number): string {
  const text = formatPercent(Math.abs(share));
  return /^(0\.0%|–)$/.test(text) ? text : `${share < 0 ? '−' : '+'}${text}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 1) return `${Math.max(1, Math.round(1000 * seconds))} ms`;
  return seconds < 120 ? `${seconds.toFixed(1)} s` : `${Math.round(seconds / 60)} min`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

/** With more decimals where a small value would otherwise show as 0. */
export function formatProbability(value: number, digits = 3): string {
  const needed = value > 0 ? digits - 2 - Math.floor(Math.log10(value)) : 0;
  return value > 0 && value < 1e-6 ? '0' : formatNumber(value, Math.min(6, Math.max(digits, needed)));
}

type Bounded<T> = Record<'value' | 'low' | 'high', T>;

/** All three with the value's decimals, so that the bounds still hold it after rounding. */
export function formatInterval({ value, low, high }: Bounded<number>): Bounded<string> {
  const text = formatProbability(value, 3);
  const digits = text.split('.')[1]?.length ?? 6;
  return { value: text, low: value < 1e-6 ? '0' : formatNumber(low, digits), high: formatNumber(high, digits) };
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The first items with commas between, and dots if there are more. */
export function listed(items: readonly string[], most = 20): string {
  return items.slice(0, most).join(', ') + (items.length > most ? '...' : '');
}

/** In milliseconds. */
export const DAY = 86_400_000;

/** Milliseconds since 1970 as a date and time in UTC. */
export function formatTime(time: number): string {
  return new Date(time).toJSON()?.slice(0, 16).replace('T', ' ') ?? '–';
}

/** As one word of a POSIX shell's command. */
export function shellWord(text: string): string {
  return /^[\w./@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function nameOfFiles([first, ...more]: readonly { name: string }[]): string {
  return more.length ? `${first.name} and ${more.length} more` : first.name;
}

/** "rank 3", "ranks 2, 5 to 9". */
export function ranksText(ranks: readonly number[]): string {
  const runs: number[][] = [];
  for (const rank of ranks) {
    if (runs.at(-1)?.at(-1) === rank - 1) runs.at(-1)!.push(rank);
    else runs.push([rank]);
  }
  const texts = runs.flatMap((run) => (run.length > 2 ? `${run[0]} to ${run.at(-1)}` : run.map(String)));
  return `${ranks.length > 1 ? 'ranks' : 'rank'} ${texts.slice(0, 12).join(', ')}${texts.length > 12 ? ' and more' : ''}`;
}
