// What may be given beside the training data: a test file, and propensities.
import { BadLine } from '../../../formats/tables/bad-line.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { counted } from '../../../util/text.ts';
import { Ids, type Interactions } from './interactions.ts';
import type { Layout } from './layout.ts';
import { checkedNumber, idIn, type RowReader } from './tables.ts';

/** The data with a test file's rows, and with the users and items that only it names. */
export function withTest(data: Interactions, test: Interactions): Interactions {
  const [users, items] = [new Ids(data.userIds), new Ids(data.itemIds)];
  const user = test.user.map((own) => users.indexOf(test.userIds[own]));
  const item = test.item.map((own) => items.indexOf(test.itemIds[own]));
  for (const [what, column] of [
    ['user', user],
    ['item', item],
  ] as const) {
    if (column.some((own) => own < data[`${what}Ids`].length)) continue;
    throw new InputError(
      `${test.name} shares no ${what} with ${data.name}: it has ${quoted(test[`${what}Ids`][0])}, ` +
        `and the training data ${quoted(data[`${what}Ids`][0])}. Check the order of its columns.`,
    );
  }
  const keyOf = (ofUser: number, ofItem: number): number => ofUser * items.list.length + ofItem;
  const unseen = new Set(Array.from(user, (own, row) => keyOf(own, item[row])));
  data.user.forEach((own, row) => unseen.delete(keyOf(own, data.item[row])));
  const isSeen = Uint8Array.from(user, (own, row) => Number(!unseen.has(keyOf(own, item[row]))));
  return {
    ...data,
    userIds: users.list,
    itemIds: items.list,
    titles: items.list.map((id, at) => data.titles[at] ?? id),
    test: { name: test.name, users: test.userIds.length, user, item, rating: test.rating, isSeen },
  };
}

const EVERYONE = '';

/** The chance that a user was shown an item, from a matrix or a table. */
export class Propensities {
  private readonly byUser = new Map<string, Map<string, number> | Float32Array>();

  get isEmpty(): boolean {
    return !this.byUser.size;
  }

  addRow(values: number[], user: number): void {
    this.byUser.set(String(user), Float32Array.from(values));
  }

  /** A table has an item, a propensity and perhaps a user. */
  readerFor({ roles, names, hasHeader }: Layout): RowReader {
    const [user, item] = [roles.indexOf('user'), roles.indexOf('item')];
    const named = names.findIndex((name) => /propensit|pscore|^(true_)?exposure$|^theta$/i.test(name));
    const value = hasHeader ? named : roles.indexOf('rating');
    if (item < 0 || value < 0) throw new InputError('It needs the columns item and propensity, and may have user.');
    return (cells) => {
      const [owner, chance] = [
        user < 0 ? EVERYONE : idIn(cells[user], 'user'),
        checkedNumber(cells[value], 'propensity'),
      ];
      if (chance < 0 || chance > 1) throw new BadLine(`the propensity ${quoted(cells[value])} is not from 0 to 1`);
      const known = this.byUser.get(owner);
      const own = known instanceof Map ? known : new Map<string, number>();
      this.byUser.set(owner, own.set(idIn(cells[item], 'item'), chance));
    };
  }

  /** One for each row of the data. */
  of({ user, item, userIds, itemIds }: Interactions): Float32Array {
    const chances = Float32Array.from(user, (own, row) => {
      const [ofUser, id] = [this.byUser.get(userIds[own]) ?? this.byUser.get(EVERYONE), itemIds[item[row]]];
      return (ofUser instanceof Map ? ofUser.get(id) : ofUser?.[Number(id)]) ?? NaN;
    });
    const isBad = (chance: number): boolean => !(chance > 0 && chance <= 1);
    const row = chances.findIndex(isBad);
    if (row < 0) return chances;
    throw new InputError(
      `The propensities give no chance above 0 and up to 1 for ${counted(chances.filter(isBad).length, 'interaction')}, ` +
        `such as user ${quoted(userIds[user[row]])} with item ${quoted(itemIds[item[row]])}. ` +
        'A matrix numbers its users and items from 0.',
    );
  }
}
