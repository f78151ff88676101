import { range } from './math.ts';
import { DAY } from './text.ts';

export interface Axis {
  title: string;
  /** A fixed end; what lies beyond it is cut off. */
  min?: number;
  max?: number;
  log?: boolean;
  percent?: boolean;
  /** Values count days since 1970. */
  isDay?: boolean;
}

export interface Scale {
  domain: [number, number];
  ticks: number[];
  scale: 'log' | 'linear';
  allowDataOverflow: boolean;
}

/** Round ticks that cover the values. A `tight` scale ends at whole values, such as ranks, and not at a tick. */
export function scaleOf(axis: Axis, values: readonly (number | undefined)[], tight = false): Scale {
  const known = values.filter((value): value is number => Number.isFinite(value) && (!axis.log || value! > 0));
  let min = axis.min ?? (known.length ? known.reduce((a, b) => Math.min(a, b)) : 1);
  let max = axis.max ?? known.reduce((a, b) => Math.max(a, b), min);
  // Clipping also cuts the dots at the edges, so it is on only when needed.
  const allowDataOverflow = known.some((value) => value < min || value > max);
  if (axis.log) {
    if (max <= min) max = 10 * min;
    const first = Math.floor(Math.log10(min));
    const decades = range(Math.ceil(Math.log10(max)) - first + 1).map((power) => 10 ** (first + power));
    const ticks = decades.flatMap((decade) => (max / min > 300 ? [decade] : [decade, 2 * decade, 5 * decade]));
    const within = ticks.filter((tick) => tick >= min && tick <= max);
    return {
      domain: [min, max],
      ticks: within.length > 1 ? within : [min, max],
      scale: 'log',
      allowDataOverflow,
    };
  }
  const isWhole = tight && known.every(Number.isInteger);
  if (max <= min) max = min + (isWhole ? 1 : Math.abs(min) / 10 || 1);
  const rough = (max - min) / (axis.isDay ? 4 : isWhole && max < 100 ? 11 : tight ? 5 : 6);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(isWhole ? 1 : 0, power * [1, 2, 5, 10].find((factor) => factor * power >= rough)!);
  if (!isWhole) [min, max] = [axis.min ?? Math.floor(min / step) * step, axis.max ?? Math.ceil(max / step) * step];
  const first = Math.ceil(min / step - 1e-9);
  const ticks = range(Math.floor(max / step + 1e-9) - first + 1).map((index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
  return {
    domain: [Math.min(min, ticks[0]), Math.max(max, ticks.at(-1)!)],
    ticks,
    scale: 'linear',
    allowDataOverflow,
  };
}

const digits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 5 });
const compact = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 4, notation: 'compact' });
const days = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });

/** Of a date such as 2025-03-31, for an axis of days. */
export function dayOf(date: string): number {
  return Date.parse(date) / DAY;
}

export function tickLabel(value: number | string, axis: Axis): string {
  if (typeof value === 'string') return value;
  if (axis.isDay) return days.format(value * DAY);
  if (axis.percent) return `${compact.format(100 * value)}%`;
  return (Math.abs(value) >= 10_000 ? compact : digits).format(value);
}
