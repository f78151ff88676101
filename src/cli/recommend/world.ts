import type { ClozeSettings } from '../../benches/recommenders/cloze/settings.ts';
import { eventLines, truthLines } from '../../benches/recommenders/cloze/world-export.ts';
import { worldKeyOf } from '../../benches/recommenders/cloze/world.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import type { Job } from '../../benches/recommenders/runs.ts';
import { worldFor } from '../../benches/recommenders/train.ts';
import { InputError } from '../../util/errors.ts';
import type { Arguments } from '../command.ts';
import { writeFileWhole } from '../output.ts';

export const WORLD_FILES = { 'save-world': eventLines, 'save-truth': truthLines };

/** Writes the world that the jobs train in, if that is asked for. */
export async function saveWorld(args: Arguments, data: Interactions, jobs: Job[]): Promise<void> {
  const wanted = Object.entries(WORLD_FILES).filter(([flag]) => args.has(flag));
  if (!wanted.length) return;
  const [[first]] = wanted;
  if (new Set(jobs.map(({ settings }) => worldKeyOf(settings as ClozeSettings))).size > 1) {
    throw new InputError(`--${first} writes one world, and this search has several.`);
  }
  const world = worldFor(data, jobs[0]);
  if (!world) throw new InputError(`--${first} needs a Cloze model and --world semi-synthetic.`);
  for (const [flag, linesOf] of wanted) await writeFileWhole(args.text(flag)!, linesOf(world));
}
