import { scaleOf, tickLabel, type Axis } from '../../../util/scale.ts';
import { markup, type Content } from './html.ts';

export interface Line {
  name: string;
  points: { x: number; y: number; low?: number; high?: number }[];
}

/** Each line differs in its dashes too, for printers without colour. */
const STROKES = [
  ['#0072b2', 'none'],
  ['#d55e00', '7 3'],
  ['#009e73', '2 3'],
  ['#882255', '10 3 2 3'],
  ['#555555', '4 4'],
];
export const MOST_LINES = STROKES.length;
const BOX = { left: 62, right: 628, top: 10, bottom: 196 };

/** A line chart as plain SVG, which needs no script. */
export function lineChart(title: string, given: Line[], x: Axis, y: Axis): Content {
  const lines = given
    .map(({ name, points }) => ({ name, points: points.filter((point) => Number.isFinite(point.y)) }))
    .filter(({ points }) => points.length)
    .slice(0, MOST_LINES);
  const all = lines.flatMap(({ points }) => points);
  if (all.length < 2) return null;
  const xScale = scaleOf(
    x,
    all.map((point) => point.x),
    true,
  );
  const yScale = scaleOf(
    y,
    all.flatMap((point) => [point.y, point.low, point.high]),
  );
  const place = (value: number, [min, max]: number[], from: number, to: number): string =>
    (from + Math.min(1, Math.max(0, (value - min) / (max - min))) * (to - from)).toFixed(1);
  const left = (value: number): string => place(value, xScale.domain, BOX.left + 8, BOX.right - 8);
  const top = (value: number): string => place(value, yScale.domain, BOX.bottom, BOX.top);
  const path = (points: Line['points'], key: 'y' | 'low' | 'high'): string =>
    points.map((point) => `${left(point.x)},${top(point[key] ?? point.y)}`).join(' ');
  const drawn = lines.map(({ points }, at) => {
    const [color, dash] = STROKES[at];
    return markup`<polygon points="${path(points, 'low')} ${path(points.toReversed(), 'high')}" fill="${color}" opacity="0.15"/>
<polyline points="${path(points, 'y')}" fill="none" stroke="${color}" stroke-width="2" stroke-dasharray="${dash}"/>`;
  });
  const legend = lines.map(
    ({ name }, at) =>
      markup`<span><svg width="26" height="8" aria-hidden="true"><path d="M0 4H26" stroke="${STROKES[at][0]}" stroke-width="2" stroke-dasharray="${STROKES[at][1]}"/></svg> ${name}</span> `,
  );
  return markup`<figure><figcaption>${title}</figcaption>
<svg viewBox="0 0 640 238" role="img" aria-label="${title}" text-anchor="middle">
${yScale.ticks.map((tick) => markup`<path d="M${BOX.left} ${top(tick)}H${BOX.right}" stroke="#dde2e9"/><text x="${BOX.left - 6}" y="${top(tick)}" dy="4" text-anchor="end">${tickLabel(tick, y)}</text>`)}
${xScale.ticks.map((tick) => markup`<text x="${left(tick)}" y="${BOX.bottom + 16}">${tickLabel(tick, x)}</text>`)}
<text x="${(BOX.left + BOX.right) / 2}" y="234">${x.title}</text><text transform="translate(12 ${BOX.bottom / 2 + 5}) rotate(-90)">${y.title}</text>
${drawn}</svg><p class="legend">${legend}</p></figure>\n`;
}
