// An ESLint rule: a bench, or its page, may import from another bench only its public.ts.
import { dirname, resolve } from 'node:path';

const benchOf = (path) => /src[\\/](?:benches|ui)[\\/](click-models|rankers|recommenders)[\\/]/.exec(path)?.[1];

export const noBenchInsides = {
  meta: { messages: { inside: 'Import from the {{other}} bench only through its public.ts.' } },
  create(context) {
    // The page's shared parts count as a bench of their own. Only its frame and the entries may join benches.
    const own = benchOf(context.filename) ?? /src[\\/]ui[\\/](\w+)[\\/]/.exec(context.filename)?.[1];
    const check = ({ source }) => {
      if (!own || !source?.value?.startsWith('.')) return;
      const other = benchOf(resolve(dirname(context.filename), source.value));
      if (other && other !== own && !source.value.endsWith(`${other}/public.ts`))
        context.report({ node: source, messageId: 'inside', data: { other } });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
