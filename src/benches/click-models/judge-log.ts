import { fitModel, type Fit } from '../../fit/fit.ts';
import type { ClickLog } from '../../log/click-log.ts';
import { COUNTED, isCounted, PRESETS, type PresetId } from './judgment-basis.ts';
import { AUTOMATIC, chooseJudgingModel } from './judgment-model.ts';
import { judgmentData } from './judgment-data.ts';
import { Judge } from './judgments.ts';
import { modelsOf, type Settings } from './settings.ts';

/** What rates the pairs: a model's id, `auto` or one of COUNTED; a preset; or a model that is fitted already. */
export type Basis = { id: string } | { preset: PresetId } | { fit: Fit };

/** Fits what the basis needs in this thread. Returns the id and the name of what rates. */
export async function judgeLog(
  log: ClickLog,
  settings: Settings,
  basis: Basis,
): Promise<{ judge: Judge; id: string; label: string }> {
  if ('preset' in basis) {
    const { id, settings: own } = PRESETS[basis.preset];
    return judgeLog(log, { ...settings, ...own }, { id });
  }
  if ('fit' in basis) {
    const { model } = basis.fit.fitted;
    return { judge: new Judge(judgmentData(log, settings, model), basis.fit), id: model.id, label: model.label };
  }
  const id = basis.id.toLowerCase();
  if (isCounted(id)) return { judge: new Judge(judgmentData(log, settings, null), id), id, label: COUNTED[id].label };
  const named = id === AUTOMATIC ? null : modelsOf({ ...settings, models: basis.id })[0];
  const data = judgmentData(log, settings, named);
  const model = named ?? (await chooseJudgingModel(data.sessions, settings));
  return { judge: new Judge(data, await fitModel(model, data.sessions, settings)), id: model.id, label: model.label };
}
