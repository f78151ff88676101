import { useMemo, type ReactNode } from 'react';
import { drawnRanks } from '../../../evaluate/bias/words.ts';
import type { SegmentFigures, Segments } from '../../../benches/click-models/decisions/segments.ts';
import { probeRank, segmentColumns } from '../../../benches/click-models/decisions/tables.ts';
import { dayOf } from '../../../util/scale.ts';
import { Chart } from '../../charts/Chart.tsx';
import { strokeAt, type Point, type Series } from '../../charts/series.ts';
import { Card } from '../../kit/Card.tsx';
import { Notice } from '../../kit/Notice.tsx';
import type { LoadedLog } from '../state/lab.ts';
import { useAnswer, type Question } from '../use-answer.tsx';
import { Warnings } from '../Warnings.tsx';
import { useSegmentChoice } from './SegmentChoice.tsx';
import { CsvButton, TextTable } from './TextTable.tsx';

const LEADING = 4;
const LOOKS = { title: 'Examination, relative to rank 1', min: 0 };

export default function SegmentsView({ log }: { log: LoadedLog }): ReactNode {
  const [by, menu] = useSegmentChoice(log.summary, 'by', 'Divide by');
  const question = useMemo(
    (): Question<Segments> | undefined => (by ? (workbench, settings) => workbench.segments(by, settings) : undefined),
    [by],
  );
  const [report, status] = useAnswer(log, 'Measuring each segment', question);
  if (!menu) {
    return (
      <Notice>
        This log has no times, and no column that describes a search, such as its device or country. Export it with such
        columns, or choose them under “Is my log sound?”.
      </Notice>
    );
  }
  const columns = report && segmentColumns(report.by, probeRank(report.segments), log.summary.isTotals);
  return (
    <>
      <div className="fields narrow controls">{menu}</div>
      {status}
      {report && columns && (
        <>
          <Warnings of={report.warnings} />
          <div className="grid">{report.arePeriods ? <OverTime {...report} /> : <ByValue {...report} />}</div>
          <Card
            title={`By ${report.by}`}
            help="In brackets are 95% intervals; where two overlap much, the difference may be chance. Looks are relative to rank 1. The advised model is the one of PBM, UBM and DBN that suits the segment."
            actions={<CsvButton name="segments.csv" columns={columns} rows={report.segments} />}
          >
            <TextTable label="Segments" columns={columns} rows={report.segments} />
          </Card>
        </>
      )}
    </>
  );
}

function ratesOf(segments: SegmentFigures[], xOf: (name: string) => Point['x']): Series[] {
  const points = segments.map(({ name, clickRate: { value, low, high } }) => ({ x: xOf(name), y: value, low, high }));
  return [{ name: 'With a click', ...strokeAt(0), points }];
}

function ByValue({ by, segments }: Segments): ReactNode {
  const curves = segments.map(({ name, examination }, index) => ({
    name: name || '(empty)',
    ...strokeAt(index),
    isHidden: index >= LEADING,
    points: drawnRanks(examination).map(({ rank, value, low, high }) => ({ x: rank, y: value, low, high })),
  }));
  return (
    <>
      <Chart
        title={`Position bias by ${by}`}
        help="A steeper curve means that users there look less far down. The bands are 95% intervals."
        series={curves}
        x={{ title: 'Rank' }}
        y={LOOKS}
      />
      <Chart
        kind="bar"
        title={`Click rate by ${by}`}
        help="The share of the sessions with a click, for the commonest values. Segments also differ in their queries."
        series={ratesOf(segments.slice(0, 8), (name) => name.slice(0, 14) || '(empty)')}
        x={{ title: by }}
        y={{ title: 'Click rate', percent: true }}
      />
    </>
  );
}

function OverTime({ by, segments }: Segments): ReactNode {
  const x = { title: by === 'day' ? 'Day (UTC)' : 'Week from Monday (UTC)', isDay: true };
  const curves = [...new Set([2, probeRank(segments)])].map((rank, index) => ({
    name: `Rank ${rank}`,
    ...strokeAt(index),
    points: segments.flatMap(({ name, examination }) =>
      drawnRanks(examination.slice(rank - 1, rank)).map(({ value, low, high }) => ({
        x: dayOf(name),
        y: value,
        low,
        high,
      })),
    ),
  }));
  return (
    <>
      <Chart
        title="Position bias over time"
        help="A step points to a change in the page’s layout. The bands are 95% intervals."
        series={curves}
        x={x}
        y={LOOKS}
      />
      <Chart
        title="Click rate over time"
        help="The share of the sessions with a click, with its 95% interval."
        series={ratesOf(segments, dayOf)}
        x={x}
        y={{ title: 'Click rate', percent: true }}
      />
    </>
  );
}
