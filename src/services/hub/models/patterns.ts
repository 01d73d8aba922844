const REPEATED_GROUPS = /^\^\((\[[\w-]+\])\+\\\.\?\)\{(\d+),([1-9]\d*)\}\$$/;

/**
 * The models' pattern for a case id, `^([a-z]+\.?){4,10}$`, backtracks for seconds on a near miss.
 * This accepts the same texts in linear time.
 */
export function withoutBacktracking(pattern: string): string {
  const [, letter, least, most] = REPEATED_GROUPS.exec(pattern) ?? [];
  if (!letter || least === '0') return pattern;
  return `^(?=(?:\\.?${letter}){${least}})${letter}+(?:\\.${letter}+){0,${Number(most) - 1}}\\.?$`;
}

const compiled = new Map<string, RegExp>();

/** Throws a SyntaxError when the pattern is none. */
export function regExpOf(pattern: string): RegExp {
  let expression = compiled.get(pattern);
  if (!expression) {
    const source = withoutBacktracking(pattern);
    try {
      expression = new RegExp(source, 'u');
    } catch {
      // Java allows escapes, such as \_, that Unicode mode refuses.
      expression = new RegExp(source);
    }
    compiled.set(pattern, expression);
  }
  return expression;
}

/** For the patterns that people meet most: what they mean, and a text that fits. */
export function explainPattern(pattern: string): { form: string; example: string } | undefined {
  const [, , least, most] = REPEATED_GROUPS.exec(pattern) ?? [];
  if (least) {
    const form = `letters, digits, _ and -, in up to ${most} parts joined by dots`;
    return { form, example: 'fr.health.samu440.DRFR15001' };
  }
  const word = /^\^\(\[[\w-]+\]\+\\\.\)\{3,\d\}(\w+)\(/.exec(pattern)?.[1];
  if (word) return { form: `ORGANISATION.${word}.ID`, example: `fr.health.samu440.${word}.1` };
  return undefined;
}
