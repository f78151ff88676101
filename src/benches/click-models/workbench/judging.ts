import type { Fit } from '../../../fit/fit.ts';
import type { ClickLog, Sessions } from '../../../log/click-log.ts';
import type { Model } from '../../../models/model.ts';
import type { CountedId } from '../judgment-basis.ts';
import { chooseJudgingModel } from '../judgment-model.ts';
import { judgmentData, type JudgmentData } from '../judgment-data.ts';
import { Judge } from '../judgments.ts';
import type { Settings } from '../settings.ts';

interface Held {
  key: string;
  data: JudgmentData;
  chosen?: { fixed: string; id: Promise<string> };
  fit?: { key: string; judge: Judge };
}

/** Holds the sessions for judgments, and what has been worked out on them. */
export class Judging {
  private held?: Held;

  constructor(private readonly log: () => ClickLog) {}

  get judge(): Judge {
    return this.held!.fit!.judge;
  }

  sessionsFor(dataKey: string): Sessions | undefined {
    return dataKey === this.held?.key ? this.held.data.sessions : undefined;
  }

  /** The id of the model that suits the sessions. */
  chooseModel(dataKey: string, settings: Settings, region?: string): Promise<string> {
    const held = this.hold(dataKey, settings, null, region);
    if (held.chosen?.fixed !== settings.fixed) {
      const id = chooseJudgingModel(held.data.sessions, settings).then((model) => model.id);
      held.chosen = { fixed: settings.fixed, id };
    }
    return held.chosen.id;
  }

  /** Makes the sessions ready. True if the basis is a model that has yet to be fitted on them. */
  prepare(dataKey: string, key: string, settings: Settings, basis: Model | CountedId, region?: string): boolean {
    const held = this.hold(dataKey, settings, typeof basis === 'string' ? null : basis, region);
    if (typeof basis === 'string') held.fit = { key, judge: new Judge(held.data, basis) };
    return held.fit?.key !== key;
  }

  /** A fit on sessions that have since been replaced is dropped. */
  keep(key: string, fit: Fit): void {
    if (this.held && key.startsWith(this.held.key)) this.held.fit = { key, judge: new Judge(this.held.data, fit) };
  }

  private hold(dataKey: string, settings: Settings, model: Model | null, region?: string): Held {
    if (this.held?.key !== dataKey) {
      this.held = undefined;
      this.held = { key: dataKey, data: judgmentData(this.log(), settings, model, region) };
    }
    return this.held;
  }
}
