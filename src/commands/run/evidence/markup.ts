import { escapeCharacter } from '../../../codecs/xml/write.js';
import { safeText } from '../../../terminal/safe-text.js';

/** HTML that we wrote. Anything else that goes into a page is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === undefined || content === false) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return safeText(String(content)).replace(/[&<>"']/g, escapeCharacter);
}

export function markup(literals: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(literals.map((literal, index) => literal + render(values[index])).join(''));
}
