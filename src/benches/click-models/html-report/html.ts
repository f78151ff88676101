/** Markup that is safe to put into a page. All else is text, and is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  if (content === false || content === null || content === undefined) return '';
  return String(content)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

/** A template whose values stay text. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, at) => part + markupOf(values[at])).join(''));
}

/** The first `texts` columns are set to the left, and the others, which hold figures, to the right. */
export function table(header: readonly string[], rows: readonly (readonly Content[])[], texts = [0]): Html {
  const kind = (column: number): string => (texts.includes(column) ? 'text' : 'figure');
  const head = header.map((name, column) => markup`<th scope="col" class="${kind(column)}">${name}</th>`);
  const body = rows.map(
    (cells) => markup`<tr>${cells.map((cell, column) => markup`<td class="${kind(column)}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="wide"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>\n`;
}

export function list(items: readonly string[]): Content {
  return items.length > 0 && markup`<ul>${items.map((item) => markup`<li>${item}</li>\n`)}</ul>\n`;
}
