const PLAIN_NUMBER = /^-\d+(\.\d+)?$/;
// A spreadsheet set to semicolons also starts a new cell at each semicolon and line break.
const FORMULA_START = /(^|[;\r\n])(?=[ \t"]{0,64}[=+\-@＝＋－＠])|^(?=[\t\r])/g;
const CONTROLS = /[\x00-\x08\x0B\x0C\x0E-\x1F\x7F-\x9F\u202A-\u202E\u2066-\u2069]/g;

function writeCell(text: string): string {
  const visible = text.replace(
    CONTROLS,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const inert = PLAIN_NUMBER.test(visible) ? visible : visible.replace(FORMULA_START, "$1'");
  return /[",;\t\r\n]|^ | $/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** RFC 4180, with an apostrophe before whatever a spreadsheet would run as a formula. */
export function writeCsv(rows: readonly (readonly string[])[]): string {
  return rows.map((row) => `${row.map(writeCell).join(',')}\r\n`).join('');
}
