import type { ClickLog } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import type { Component, Model } from '../models/model.ts';
import { withRoom } from '../util/arrays.ts';
import { simulateLog, type SimulationOptions } from './simulate.ts';

/** A column of a simulated log that a real one could not have. */
export type HiddenColumn = (row: number, result: number) => string | number;

const [EXAMINED, ATTRACTED, SATISFIED] = [1, 2, 4];

/** The kind of user in a mixture or an intent-aware model; empty in any other. */
export function userName({ parts }: Model, { part, intent }: Component): string {
  const isRepeated = parts.some((other, at) => at !== part && other === parts[part]);
  const name = `${parts[part]} user${isRepeated ? ` ${part + 1}` : ''}`;
  return [parts.length > 1 && name, intent && `${intent} intent`].filter(Boolean).join(', ');
}

export function hasSatisfaction({ roles }: Component): boolean {
  return Boolean(roles.satisfaction);
}

/** The log of `simulateLog`, and the states behind its clicks by their columns' names. */
export function simulateStates(
  fitted: FittedModel,
  lists: ClickLog,
  options: SimulationOptions,
): { log: ClickLog; hidden: Record<string, HiddenColumn> } {
  let [bits, drawn, results] = [new Uint8Array(0), new Uint8Array(0), 0];
  const log = simulateLog(fitted, lists, {
    ...options,
    onVisit(row, { component, length, examined, attracted, satisfied }) {
      if (row >= drawn.length) drawn = withRoom(drawn, row + 1);
      if (results + length > bits.length) bits = withRoom(bits, results + length);
      drawn[row] = component;
      for (let k = 0; k < length; k++)
        bits[results++] = EXAMINED * examined[k] + ATTRACTED * attracted[k] + SATISFIED * satisfied[k];
    },
  });
  const { components } = fitted.model;
  const state = (bit: number, result: number): number => (bits[result] & bit ? 1 : 0);
  const hidden: Record<string, HiddenColumn> = {
    hidden_examined: (_, i) => state(EXAMINED, i),
    hidden_attracted: (_, i) => state(ATTRACTED, i),
  };
  if (components.some(hasSatisfaction))
    hidden.hidden_satisfied = (row, i) => (hasSatisfaction(components[drawn[row]]) ? state(SATISFIED, i) : '');
  const names = components.map((component) => userName(fitted.model, component));
  if (names.length > 1) hidden.hidden_user = (row) => names[drawn[row]];
  return { log, hidden };
}
