import { clicklab, SIX_MODELS } from '../measure.ts';
import { workload } from '../workload.ts';

const path = process.env.LOG ?? (await workload(1_000_000));
const [own, shared] = ['ranker', 'shared'].map((prior) => {
  const { seconds, megabytes, models } = clicklab('fit', path, '--models', SIX_MODELS, '--prior', prior);
  console.log(`clicklab fit --prior ${prior}, six models: ${seconds.toFixed(1)} s, peak ${megabytes.toFixed(0)} MB`);
  console.log(
    models
      .map(({ model, fitSeconds, iterations }) => `${model} ${fitSeconds.toFixed(1)} s (${iterations} steps)`)
      .join(', '),
  );
  return seconds;
});
console.log(`Ratio: ${(own / shared).toFixed(2)}`);
