import type { ReactNode } from 'react';
import { ChartCard, type ChartFrame } from './ChartCard.tsx';

interface Props extends ChartFrame {
  x: { title: string; labels: string[] };
  y: { title: string; labels: string[] };
  /** By row, then by column; undefined leaves a cell empty. */
  values: (number | undefined)[][];
  format?(value: number): string;
  /** How strongly a value is coloured, from 0 to 1; the value itself by default. */
  intensity?(value: number): number;
}

const CELL = { width: 46, height: 27 };
const BOTTOM = 46;

export function HeatMap({
  x,
  y,
  values,
  format = (value) => value.toFixed(2),
  intensity = (value) => value,
  ...frame
}: Props): ReactNode {
  const longest = (labels: string[]): number => Math.max(0, ...labels.map((label) => label.length));
  const left = 32 + 8 * longest(y.labels);
  const cellWidth = Math.max(CELL.width, 8.5 * longest(x.labels));
  const width = left + x.labels.length * cellWidth;
  const height = y.labels.length * CELL.height;
  const centreX = (column: number): number => left + (column + 0.5) * cellWidth;
  const centreY = (row: number): number => (row + 0.5) * CELL.height;
  const figure = (
    <div className="plot heat-map">
      <svg
        viewBox={`0 0 ${width} ${height + BOTTOM}`}
        style={{ maxWidth: `${width / 11}rem` }}
        role="img"
        aria-label={frame.title}
      >
        <g textAnchor="middle" dominantBaseline="central">
          {values.map((cells, row) =>
            cells.map((value, column) => {
              if (value === undefined) return null;
              const strength = Math.min(1, Math.max(0, intensity(value)));
              return (
                <g key={`${row} ${column}`} transform={`translate(${centreX(column)} ${centreY(row)})`}>
                  <rect
                    x={1 - cellWidth / 2}
                    y={1 - CELL.height / 2}
                    width={cellWidth - 2}
                    height={CELL.height - 2}
                    rx={3}
                    fill="var(--accent)"
                    fillOpacity={0.05 + 0.95 * strength}
                  />
                  <text className={strength > 0.6 ? 'on-strong' : 'on-faint'}>{format(value)}</text>
                </g>
              );
            }),
          )}
          {x.labels.map((label, column) => (
            <text key={column} x={centreX(column)} y={height + 12}>
              {label}
            </text>
          ))}
          {y.labels.map((label, row) => (
            <text key={row} x={left - 6} y={centreY(row)} textAnchor="end">
              {label}
            </text>
          ))}
          <text x={(left + width) / 2} y={height + 35}>
            {x.title}
          </text>
          <text transform={`translate(9 ${height / 2}) rotate(-90)`}>{y.title}</text>
        </g>
      </svg>
    </div>
  );
  const data = {
    header: [y.title, ...x.labels.map((label) => `${x.title}: ${label}`)],
    rows: values.map((cells, row) => [y.labels[row], ...x.labels.map((_, column) => cells[column])]),
  };
  return <ChartCard {...frame} data={data} figure={figure} />;
}
