/** Markup that is safe to send. Only the `html` tag makes it. */
class Html {
  constructor(readonly markup: string) {}
}
export type { Html };

type Content = Html | string | number | false | undefined | readonly Content[];

/** A template in which every value is escaped, unless it is itself a template. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part + render(values[index])).join(''));
}

function render(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Html) return content.markup;
  if (typeof content === 'object') return content.map(render).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
