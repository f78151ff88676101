import { useEffect, useEffectEvent, type ReactNode } from 'react';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import { ROUNDS_FIELD, type SystemId } from '../../benches/recommenders/settings.ts';
import { counted } from '../../util/text.ts';
import { Control } from '../kit/Form.tsx';
import { useHash } from '../kit/hash.ts';
import { useStore } from '../kit/store.ts';
import { useChoices } from './link.ts';
import { LoopResults } from './LoopResults.tsx';
import { SettingsCard } from './SettingsCard.tsx';
import { looping, loops } from './work.ts';

interface Props {
  system: SystemId;
  data: Interactions;
  rounds: number;
  onRounds(rounds: number): void;
}

export function LoopView({ system, data, rounds, onRounds }: Props): ReactNode {
  const choices = useChoices(system, data);
  const work = loops[system];
  const { status, asked } = useStore(work);
  const jobs = choices.models.map((model) => ({ model, settings: choices.settings, repeat: 0 }));
  const key = JSON.stringify([jobs, rounds]);
  const start = (): void => void work.run(key, data, jobs, looping(data, rounds));
  // With the controls hidden, there is no button to press.
  const hidesControls = useHash().get('controls') === 'hidden';
  const startIfIdle = useEffectEvent(() => work.state.status === 'idle' && start());
  useEffect(() => void (hidesControls && startIfIdle()), [hidesControls, data]);
  return (
    <LoopResults work={work}>
      <p>
        In each round a model is trained from scratch and lists its best items for every user, who takes{' '}
        {choices.settings.world === 'semi-synthetic' ? 'the most relevant one' : 'one of them at random'}. That pick
        joins the data for the next round.
      </p>
      <SettingsCard
        choices={choices}
        fields={<Control field={ROUNDS_FIELD} value={rounds} onChange={(n) => onRounds(Number(n))} />}
      >
        <button className="primary" onClick={start}>
          Run the loop ({counted(jobs.length * rounds, 'training')})
        </button>
        {status !== 'idle' && asked !== key && <span role="status">The results are for earlier settings.</span>}
      </SettingsCard>
    </LoopResults>
  );
}
