import { Help, type HelpConfiguration } from 'commander';

const WIDEST_TERM = 28;

/** One long flag would push every description off the screen, so it gets a line of its own. */
export const HELP_LAYOUT: HelpConfiguration = {
  padWidth(command, helper) {
    return Math.min(Help.prototype.padWidth.call(this, command, helper), WIDEST_TERM);
  },

  formatItem(term, width, description, helper) {
    const format = (shown: string): string =>
      Help.prototype.formatItem.call(this, shown, width, description, helper);
    return term.length > width && description ? `  ${term}\n${format('')}` : format(term);
  },
};
