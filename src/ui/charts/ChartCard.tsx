import { useRef, type ReactNode } from 'react';
import { toCsv } from '../../formats/write/csv.ts';
import { Card } from '../kit/Card.tsx';
import { DataTable, type Column } from '../kit/DataTable.tsx';
import { download, fileNameOf } from '../kit/download.ts';
import { pngOf, svgOf } from './export-image.ts';
import type { ChartData } from './series.ts';
import { useSwitches } from './use-switches.ts';

export interface ChartFrame {
  title: string;
  help?: ReactNode;
  /** Controls or warnings, shown above the plot. */
  children?: ReactNode;
}

interface Props extends ChartFrame {
  data: ChartData;
  /** An `svg` inside an element of class `plot`, and optionally a list of class `legend`. */
  figure: ReactNode;
}

/** Gives any chart a title, a table form and its exports. */
export function ChartCard({ title, help, data, figure, children }: Props): ReactNode {
  const switches = useSwitches(`Form of ${title}`);
  const asTable = switches.get('table') ?? false;
  const element = useRef<HTMLElement>(null);
  const isEmpty = data.rows.length === 0;
  const exports = {
    SVG: () => svgOf(element.current!, title),
    PNG: () => pngOf(element.current!, title),
    CSV: () => toCsv(data.header, data.rows),
  };
  const actions = (
    <div className="chart-actions">
      <button
        className="quiet"
        aria-pressed={asTable}
        onClick={() => switches.set('table', asTable ? undefined : true)}
      >
        Table
      </button>
      {Object.entries(exports).map(([format, make]) => (
        <button
          key={format}
          className="quiet"
          title={`Download as ${format}`}
          disabled={isEmpty || (asTable && format !== 'CSV')}
          onClick={async () => download(fileNameOf(title, format.toLowerCase()), await make())}
        >
          {format}
        </button>
      ))}
    </div>
  );
  return (
    <Card title={title} help={help} actions={actions}>
      {children}
      {isEmpty && <p className="muted">Nothing to show yet.</p>}
      {!isEmpty && asTable && <DataTable label={title} columns={columnsOf(data)} rows={data.rows} />}
      {!isEmpty && !asTable && <figure ref={element}>{figure}</figure>}
    </Card>
  );
}

function columnsOf({ header, rows }: ChartData): Column<ChartData['rows'][number]>[] {
  return header.map((name, index) => {
    const isText = rows.some((row) => typeof row[index] === 'string');
    const isWhole = rows.every((row) => row[index] === undefined || Number.isInteger(row[index]));
    return { header: name, value: (row) => row[index], digits: isText ? undefined : isWhole ? 0 : 4 };
  });
}
