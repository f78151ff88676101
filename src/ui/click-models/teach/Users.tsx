import { useMemo, type ReactNode } from 'react';
import { simulator } from '../../../simulate/users.ts';
import { RESULTS, type Playground } from '../../../benches/click-models/teach/playground.ts';
import { documentText } from '../../../log/click-log.ts';
import { range } from '../../../util/math.ts';
import { seeded } from '../../../util/random.ts';
import { counted } from '../../../util/text.ts';
import { Chart } from '../../charts/Chart.tsx';
import { byRank, REFERENCE } from '../../charts/series.ts';
import { strokeOf } from '../model-style.tsx';
import { ResultList } from '../ResultList.tsx';
import { Card } from '../../kit/Card.tsx';
import { useHashValues, type HashFields } from '../../kit/hash-fields.ts';
import { usePlayer } from './use-player.tsx';

const USER: HashFields<{ seed: number }> = {
  prefix: 'play-',
  defaults: { seed: 1 },
  fields: { seed: { kind: 'number', min: 0, max: 2 ** 31, integer: true, label: 'Seed' } },
};

export function OneUser({ playground: { fitted, log, model } }: { playground: Playground }): ReactNode {
  const { values, set } = useHashValues(USER);
  const { position, seek, buttons } = usePlayer(RESULTS.length, 700);
  const visit = simulator(fitted, log)(0, seeded(values.seed));
  const { roles, intent } = model.components[visit.component];
  const results = range(RESULTS.length).map((k) => ({
    document: documentText(log, log.pair[k]),
    rank: k + 1,
    isVertical: log.vertical[k] === 1,
    examined: visit.examined[k] === 1,
    attracted: visit.attracted[k] === 1,
    clicked: visit.clicked[k] === 1,
    satisfied: visit.satisfied[k] === 1,
  }));
  const another = (): void => {
    set({ seed: values.seed + 1 });
    seek(0);
  };
  return (
    <Card
      title="One user"
      help="A simulated user goes down the list, tossing the model’s coins. A real log would show only the clicks."
      actions={
        <>
          {buttons}
          <button onClick={another}>Another user</button>
        </>
      }
    >
      <p>
        User {values.seed}
        {intent && ` has ${intent} intent, and`}{' '}
        {position === 0
          ? 'is about to begin.'
          : position < results.length
            ? `is past rank ${position}.`
            : `left after ${counted(results.filter(({ clicked }) => clicked).length, 'click')}.`}
      </p>
      <div aria-live="polite">
        <ResultList
          session={{ query: '', hasSatisfaction: Boolean(roles.satisfaction), results }}
          revealed={position}
        />
      </div>
    </Card>
  );
}

/** Few at first, where the rates still jump about. */
const CROWDS = range(21).map((step) => (step ? Math.max(step, Math.round(1000 ** (step / 20))) : 0));

export function Crowd({ playground: { fitted, log, model, prediction } }: { playground: Playground }): ReactNode {
  const { seed } = useHashValues(USER).values;
  const { position, play } = usePlayer(CROWDS.length - 1, 220);
  const users = CROWDS[position];
  const rates = useMemo(() => {
    const [simulate, random] = [simulator(fitted, log), seeded(seed)];
    const clicks = RESULTS.map(() => 0);
    for (let user = 0; user < users; user++) simulate(0, random).clicked.forEach((click, k) => (clicks[k] += click));
    return clicks.map((count) => count / users);
  }, [fitted, log, seed, users]);
  return (
    <Chart
      title="A thousand users"
      help="Their click rates settle on the model’s probabilities."
      series={[
        { name: 'Probability', ...REFERENCE, points: byRank(prediction.unconditional) },
        { name: 'Simulated rate', color: strokeOf(model).color, points: byRank(rates) },
      ]}
      x={{ title: 'Rank' }}
      y={{ title: 'Click rate', min: 0, max: 1, percent: true }}
    >
      <div className="row">
        <button onClick={play}>Run a thousand</button>
        <span className="muted">{counted(users, 'user')} so far</span>
      </div>
    </Chart>
  );
}
