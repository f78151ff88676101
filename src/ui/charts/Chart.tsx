import { useRef, type ReactNode } from 'react';
import { useHash } from '../kit/hash.ts';
import { ChartCard, type ChartFrame } from './ChartCard.tsx';
import { Plot, type PlotProps } from './Plot.tsx';
import { longData, wideData, type Series } from './series.ts';
import { Swatch } from './Swatch.tsx';
import { useInTurn } from './use-in-turn.ts';
import { useSwitches } from './use-switches.ts';

/** A line, bar or scatter chart in a card. */
export function Chart(props: ChartFrame & PlotProps): ReactNode {
  const { title, help, children, series, x, y, kind, references } = props;
  // Only to draw again when the type size changes.
  const present = useHash().get('present');
  const element = useRef<HTMLDivElement>(null);
  const chosen = useSwitches(title);
  const isShown = ({ name, isHidden }: Series): boolean => chosen.get(name) ?? !isHidden;
  // As text, equal data does not redraw.
  const plot = useInTurn(
    JSON.stringify({ title, series: series.filter(isShown), x, y, kind, references, present }),
    element,
  );
  const figure = (
    <>
      <div className="plot" ref={element}>
        {plot && <Plot json={plot} />}
      </div>
      {series.length > 1 && (
        <ul className="legend">
          {series.map((own, index) => (
            <li key={index}>
              <button aria-pressed={isShown(own)} onClick={() => chosen.set(own.name, !isShown(own))}>
                <Swatch {...own} />
                {own.name}
              </button>
            </li>
          ))}
        </ul>
      )}
    </>
  );
  const data = kind === 'scatter' ? longData(x.title, y.title, series) : wideData(x.title, series);
  return (
    <ChartCard title={title} help={help} data={data} figure={figure}>
      {children}
    </ChartCard>
  );
}
