import { InputError, quoted } from '../util/errors.ts';
import { FAMILIES } from './catalogue/families.ts';
import { CATALOGUE } from './catalogue/index.ts';
import type { Component, Declaration, Model, Table } from './model.ts';
import { applyOption, checkDeclaration } from './options.ts';

const MAX_PARTS = 6;

/** Splits a list at its commas or spaces; a `name=` may hold spaces. */
export function splitList(text: string): string[] {
  return text
    .split(/,|(?<!name=[^,]*)\s/)
    .map((item) => item.trim())
    .filter(Boolean);
}

/** The catalogue's entry that an id without a plus sign starts from. */
export function declarationOf(id: string): Declaration {
  const name = id.split(':')[0].trim().toLowerCase();
  const declaration = [...CATALOGUE, ...FAMILIES].find((candidate) => candidate.id === name);
  if (declaration) return declaration;
  throw new InputError(`${quoted(name)} is no model. Choose from ${CATALOGUE.map((known) => known.id).join(', ')}.`);
}

/**
 * Reads a model's id: `dbn`, with options `dbn:continuation=0.9`, or a mixture `pbm+dbn`.
 * `fixed` lists further options of the form `continuation=0.9` or `dbn.continuation=0.9`, applied where they fit.
 */
export function parseModel(id: string, { pageSize = 10, fixed = [] as readonly string[] } = {}): Model {
  const texts = id.split('+').map((text) => text.trim());
  if (texts.length > MAX_PARTS)
    throw new InputError(`A mixture can have at most ${MAX_PARTS} parts, unlike ${quoted(id)}.`);
  const optionsOf = (text: string): string[] => text.split(':').slice(1);
  const isShared = texts.some((text) => optionsOf(text).includes('shared'));
  const parts = texts.map((text) => {
    const own = optionsOf(text)
      .filter((option) => option !== 'shared')
      .reduce(applyOption, declarationOf(text));
    const held = fixed.flatMap((entry) => fixedOption(entry, own) ?? []);
    return checkDeclaration({ ...held.reduce(applyOption, own), label: own.label });
  });
  const { pager } = parts.find((part) => part.pager) ?? {};
  if (pager && parts.length > 1)
    throw new InputError(`Models with a next-page link cannot be mixed, as in ${quoted(id)}.`);

  const tables = new Map<string, Table>();
  const components = parts.flatMap((declaration, part): Component[] => {
    const isRepeated = parts.some((other, index) => index !== part && other.id === declaration.id);
    const prefix = parts.length > 1 ? `${declaration.id}${isRepeated ? part + 1 : ''}.` : '';
    return (declaration.intents ? (['web', 'vertical'] as const) : [undefined]).map((intent) => {
      const roles = Object.entries(declaration.roles).map(([role, binding]) => {
        if (typeof binding === 'number') return [role, binding];
        const table = declaration.tables[binding];
        const isCommon = isShared && binding === 'attraction' && table.by === parts[0].tables.attraction?.by;
        const name = `${isCommon ? '' : prefix}${binding}${intent ? `.${intent}` : ''}`;
        tables.set(name, { name, ...table });
        return [role, name];
      });
      return { family: declaration.family, roles: Object.fromEntries(roles), part, intent };
    });
  });
  if (parts.length > 1) {
    const weights = fixed.findLast((entry) => entry.startsWith('mixture='));
    tables.set('mixture', { name: 'mixture', by: 'part', fixed: weights ? coinsOf(weights, parts.length) : undefined });
  }

  const labels = parts.map(({ label }) => label);
  return {
    id: texts.map((text, part) => [parts[part].id, ...optionsOf(text)].join(':')).join('+'),
    label: labels.join(' + ') + (isShared && parts.length > 1 ? ' (shared)' : ''),
    tables: [...tables.values()],
    components,
    parts: labels,
    pages: pager && { size: pageSize, perQuery: pager === 'per-query' },
    counted: parts.length === 1 && Boolean(parts[0].counted),
  };
}

/** The option that an entry of the `fixed` setting means for this model, if it concerns it. */
export function fixedOption(entry: string, declaration: Declaration): string | undefined {
  const match = /^(?:([\w-]+)\.)?(\w+)=([\d./e-]+)$/.exec(entry);
  if (!match) throw new InputError(`A fixed parameter is written like dbn.continuation=0.9, not ${quoted(entry)}.`);
  const [, id, name, value] = match;
  const applies = (!id || id.toLowerCase() === declaration.id) && Object.hasOwn(declaration.tables, name);
  return applies ? `${name}=${value}` : undefined;
}

function coinsOf(entry: string, parts: number): number[] {
  const weights = entry.split('=')[1].split('/').map(Number);
  let rest = weights.reduce((a, b) => a + b);
  if (weights.length !== parts || !weights.every((weight) => weight > 0)) {
    throw new InputError(`${quoted(entry)} must give ${parts} positive weights, like mixture=0.7/0.3.`);
  }
  return weights.slice(0, -1).map((weight) => {
    const coin = weight / rest;
    rest -= weight;
    return coin;
  });
}
