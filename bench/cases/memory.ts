import { clicklab, SIX_MODELS } from '../measure.ts';
import { workload } from '../workload.ts';

const { seconds, megabytes, models } = clicklab('fit', await workload(1_000_000), '--models', SIX_MODELS);
console.log(`clicklab fit, six models, 1,000,000 sessions: ${seconds.toFixed(1)} s, peak ${megabytes.toFixed(0)} MB`);
console.log(
  models
    .map(({ model, fitSeconds, iterations }) => `${model} ${fitSeconds.toFixed(1)} s (${iterations} passes)`)
    .join(', '),
);
