export interface Point {
  /** Text only in bar charts. */
  x: number | string;
  y: number;
  /** An interval around y, drawn as a band or a whisker. */
  low?: number;
  high?: number;
}

export interface Stroke {
  color: string;
  dash?: string;
}

export interface Series extends Stroke {
  name: string;
  points: Point[];
  /** Until the user picks it in the legend. */
  isHidden?: boolean;
}

const COLORS = 10;
const DASHES = [undefined, '7 3', '2 3'];

/** Ten colours, and past them the same with dashes. */
export function strokeAt(index: number): Stroke {
  return { color: `var(--series-${index % COLORS})`, dash: DASHES[Math.floor(index / COLORS) % DASHES.length] };
}

/** For what the others are measured against: observed rates, the truth, a diagonal. */
export const REFERENCE: Stroke = { color: 'var(--text)', dash: '5 4' };

/** Points at x = 1, 2, 3... */
export function byRank(values: ArrayLike<number>): Point[] {
  return Array.from(values, (y, k) => ({ x: k + 1, y })).filter(({ y }) => Number.isFinite(y));
}

export interface ChartData {
  header: string[];
  rows: (string | number | undefined)[][];
}

/** One row per x, and one column per series and bound. */
export function wideData(xTitle: string, series: readonly Series[]): ChartData {
  const xs = [...new Set(series.flatMap(({ points }) => points.map(({ x }) => x)))];
  if (typeof xs[0] === 'number') xs.sort((a, b) => Number(a) - Number(b));
  const columns = series.flatMap(({ name, points }) => {
    const byX = new Map(points.map((point) => [point.x, point]));
    const keys = points.some(({ low }) => low !== undefined) ? (['y', 'low', 'high'] as const) : (['y'] as const);
    return keys.map((key) => ({ name: key === 'y' ? name : `${name}, ${key}`, byX, key }));
  });
  return {
    header: [xTitle, ...columns.map(({ name }) => name)],
    rows: xs.map((x) => [x, ...columns.map(({ byX, key }) => byX.get(x)?.[key])]),
  };
}

/** One row per point. */
export function longData(xTitle: string, yTitle: string, series: readonly Series[]): ChartData {
  return {
    header: ['Series', xTitle, yTitle],
    rows: series.flatMap(({ name, points }) => points.map(({ x, y }) => [name, x, y])),
  };
}
