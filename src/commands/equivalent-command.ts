import { safeLine, shellWord } from '../terminal/safe-text.js';
import type { Context } from './context.js';

/** After `-i`: prints the command as it was typed, with the answers in place of the questions. */
export function showEquivalentCommand({ argv, out }: Context, answers: readonly string[]): void {
  const typed = argv.filter((word) => word !== '-i' && word !== '--interactive');
  const line = ['emsctl', ...typed, ...answers].map(shellWord).join(' ');
  out.alert(['The same without questions:', `  ${safeLine(line)}`]);
}
