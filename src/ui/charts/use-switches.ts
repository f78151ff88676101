import { digestOfText } from '../../store/identity.ts';
import { setHash, useHash } from '../kit/hash.ts';

interface Switches {
  /** Undefined if the user has not touched it. */
  get(name: string): boolean | undefined;
  set(name: string, isOn: boolean | undefined): void;
}

/** What the user turned on or off in a chart. The link holds digests, since titles and legends may quote the data. */
export function useSwitches(title: string): Switches {
  const entries = useHash().get('charts')?.split(',') ?? [];
  const keyOf = (name: string): string => digestOfText(`${title}\n${name}`).slice(0, 6);
  return {
    get: (name) => [true, false].find((isOn) => entries.includes(`${keyOf(name)}:${Number(isOn)}`)),
    set(name, isOn) {
      const others = entries.filter((entry) => !entry.startsWith(keyOf(name)));
      const own = isOn === undefined ? [] : [`${keyOf(name)}:${Number(isOn)}`];
      setHash({ charts: [...others, ...own].join() || null });
    },
  };
}
