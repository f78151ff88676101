import { useEffect } from 'react';
import { checkChoice, checkNumber, messageOf, quoted } from '../../util/errors.ts';
import { range } from '../../util/math.ts';
import { useHash } from './hash.ts';
import { Store } from './store.ts';

/** Why each bad parameter of the link gave way to its default. */
export type Problems = Record<string, string>;

/** Those of the components that are on the page. The page shows them in one place. */
export const linkProblems = new Store<{ all: Problems[] }>({ all: [] });

export function useLinkProblems(problems: Problems): void {
  const text = JSON.stringify(problems);
  useEffect(() => {
    if (text === '{}') return;
    const own = JSON.parse(text) as Problems;
    linkProblems.set({ all: [...linkProblems.state.all, own] });
    return () => linkProblems.set({ all: linkProblems.state.all.filter((other) => other !== own) });
  }, [text]);
}

/** What `read` makes of a parameter: undefined if the link lacks it or gets it wrong, which `read` tells by throwing. */
export function useLinkValue<T>(parameter: string, read: (text: string) => T | undefined): T | undefined {
  const text = useHash().get(parameter);
  const problems: Problems = {};
  let value: T | undefined;
  try {
    value = text === null ? undefined : read(text);
  } catch (error) {
    problems[parameter] = messageOf(error);
  }
  useLinkProblems(problems);
  return value;
}

/** While more choices may still come, one that is missing is no problem yet. */
export function useLinkChoice<T extends string>(
  parameter: string,
  choices: readonly T[],
  isComplete = true,
): T | undefined {
  return useLinkValue(parameter, (text) => {
    if (choices.includes(text as T) || !isComplete) return choices.find((choice) => choice === text);
    if (!choices.length) throw new Error(`${parameter} is ${quoted(text)}, but there is no such choice here.`);
    return checkChoice(parameter, text, choices);
  });
}

export function useLinkSwitch(parameter: string): boolean {
  return useLinkChoice(parameter, ['true', 'false']) === 'true';
}

/** A place in a list, which the link counts from 1. */
export function useLinkPlace(parameter: string, length: number): number | undefined {
  return useLinkValue(parameter, (text) => checkNumber(parameter, text, { min: 1, max: length, integer: true }) - 1);
}

/** The places of a list in a new order, from 0. The link counts them from `first`. */
export function checkOrder(parameter: string, places: string[], length: number, first: number): number[] {
  const order = places.map((place) => Number(place) - first);
  if (order.length === length && range(length).every((place) => order.includes(place))) return order;
  throw new Error(`${parameter} must hold each number from ${first} to ${first + length - 1} once.`);
}
