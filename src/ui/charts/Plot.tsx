import { memo, type ReactNode } from 'react';
import {
  Area,
  Bar,
  CartesianGrid,
  ComposedChart,
  ErrorBar,
  Line,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
  type TooltipContentProps,
} from 'recharts';
import { scaleOf, tickLabel, type Axis } from '../../util/scale.ts';
import type { Point, Series } from './series.ts';
import { Swatch } from './Swatch.tsx';

export interface PlotProps {
  kind?: 'line' | 'bar' | 'scatter';
  series: Series[];
  x: Axis;
  y: Axis;
  /** Level lines at values of y, and the line y = x. */
  references?: (number | 'diagonal')[];
}

type Row = { x: Point['x']; points: (Point | undefined)[] };

const LINE = 'var(--line-strong)';
const TEXT = { fill: 'var(--muted)' };

function rowsOf({ kind, series }: PlotProps): Row[] {
  const rows = new Map<unknown, Row>();
  series.forEach(({ points }, index) => {
    for (const point of points) {
      const key = kind === 'scatter' ? point : point.x;
      if (!rows.has(key)) rows.set(key, { x: point.x, points: [] });
      rows.get(key)!.points[index] = point;
    }
  });
  return kind === 'bar' ? [...rows.values()] : [...rows.values()].sort((a, b) => Number(a.x) - Number(b.x));
}

/** `json` holds PlotProps and a title. */
export const Plot = memo(function Plot({ json }: { json: string }): ReactNode {
  const props = JSON.parse(json) as PlotProps & { title: string };
  const { kind = 'line', series, x, y, references = [], title } = props;
  const points = series.flatMap((one) => one.points);
  const levels = references.filter((level) => level !== 'diagonal');
  const heights = points.flatMap((point) => [point.y, point.low, point.high]);
  const yScale = scaleOf(y, [...heights, ...levels, kind === 'bar' && !y.log ? 0 : undefined]);
  const xScale = scaleOf(
    x,
    points.map((point) => Number(point.x)),
    true,
  );
  const diagonal = [Math.max(xScale.domain[0], yScale.domain[0]), Math.min(xScale.domain[1], yScale.domain[1])];
  // The room for labels follows the type size, which is larger when presenting.
  const zoom = parseFloat(getComputedStyle(document.documentElement).fontSize) / 15;
  const still = { isAnimationActive: false };

  // Plain text: recharts' own ticks measure every word, which takes most of a chart's time.
  const tick = (axis: Axis, anchor: 'middle' | 'end', dy: string) =>
    function Tick(at: { x: number | string; y: number | string; payload: { value: Point['x'] } }): ReactNode {
      return (
        <text x={at.x} y={at.y} dy={dy} textAnchor={anchor}>
          {tickLabel(at.payload.value, axis)}
        </text>
      );
    };
  const [xTick, yTick] = [tick(x, 'middle', '0.9em'), tick(y, 'end', '0.35em')];

  const tooltip = ({ payload }: TooltipContentProps): ReactNode => {
    const row = payload?.[0]?.payload as Row | undefined;
    return (
      row && (
        <div className="tooltip">
          {x.title}: {tickLabel(row.x, x)}
          {/* recharts may still hold a row of the data before, which had other series. */}
          {row.points.slice(0, series.length).map((point, index) => (
            <div key={index}>
              <Swatch {...series[index]} />
              {series[index].name}: {tickLabel(point?.y ?? '–', y)}
            </div>
          ))}
        </div>
      )
    );
  };

  return (
    <ComposedChart
      responsive
      width="100%"
      height="100%"
      data={rowsOf(props)}
      margin={{ top: 8, right: 16, bottom: 4, left: 4 }}
      aria-label={title}
    >
      <CartesianGrid stroke="var(--line)" vertical={false} />
      <XAxis
        dataKey="x"
        {...(kind === 'bar'
          ? { type: 'category' }
          : { type: 'number', ...xScale, interval: x.log ? 'preserveEnd' : 0, padding: { left: 8, right: 4 } })}
        stroke={LINE}
        tick={xTick}
        height={48 * zoom}
        tickFormatter={(value: Point['x']) => tickLabel(value, x)}
        label={{ ...TEXT, value: x.title, position: 'insideBottom' }}
      />
      <YAxis
        type="number"
        {...yScale}
        stroke={LINE}
        tick={yTick}
        width={zoom * (38 + 7 * Math.max(...yScale.ticks.map((tick) => tickLabel(tick, y).length)))}
        interval={0}
        tickFormatter={(value: number) => tickLabel(value, y)}
        label={{ ...TEXT, value: y.title, angle: -90, position: 'insideLeft', offset: 8, textAnchor: 'middle' }}
      />
      <Tooltip content={tooltip} cursor={{ stroke: LINE }} {...still} />
      {levels.map((level) => (
        <ReferenceLine key={level} y={level} stroke={LINE} />
      ))}
      {references.includes('diagonal') && (
        <ReferenceLine
          stroke={LINE}
          strokeDasharray="5 4"
          segment={[
            { x: diagonal[0], y: diagonal[0] },
            { x: diagonal[1], y: diagonal[1] },
          ]}
        />
      )}
      {series.flatMap(({ color, dash, points: own }, index) => {
        const height = (row: Row): number | undefined => row.points[index]?.y;
        const hasInterval = own.some(({ low }) => low !== undefined);
        const bounds = (row: Row): number[] | null => {
          const point = row.points[index];
          return point ? [point.low ?? point.y, point.high ?? point.y] : null;
        };
        if (kind === 'bar') {
          const whiskers = (row: Row): number[] =>
            bounds(row)?.map((bound) => Math.abs(bound - height(row)!)) ?? [0, 0];
          return (
            <Bar
              key={index}
              dataKey={`points.${index}.y`}
              fill={color}
              {...(dash && { fillOpacity: 0.35, stroke: color, strokeWidth: 1.5, strokeDasharray: dash })}
              maxBarSize={48}
              {...still}
            >
              {hasInterval && <ErrorBar dataKey={whiskers} stroke="var(--text)" {...still} />}
            </Bar>
          );
        }
        const isScatter = kind === 'scatter';
        const hasDots = isScatter || own.length === 1 || (own.length <= 20 && series.length <= 4);
        return [
          hasInterval && (
            <Area
              key={`band ${index}`}
              dataKey={bounds}
              stroke="none"
              fill={color}
              fillOpacity={0.15}
              activeDot={false}
              connectNulls
              {...still}
            />
          ),
          <Line
            key={index}
            dataKey={`points.${index}.y`}
            activeDot={isScatter}
            stroke={color}
            strokeWidth={isScatter ? 0 : 2}
            strokeDasharray={dash}
            dot={
              hasDots && { r: own.length === 1 ? 5 : 3, fill: color, strokeWidth: 0, fillOpacity: isScatter ? 0.6 : 1 }
            }
            connectNulls={!isScatter}
            {...still}
          />,
        ];
      })}
    </ComposedChart>
  );
});
