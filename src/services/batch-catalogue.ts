import type { entriesFrom } from '../core/catalogue.js';

/** What can go wrong with a spreadsheet or a batch: part of the general catalogue. */
export const BATCH_ENTRIES: Parameters<typeof entriesFrom>[0] = [
  [
    'input/mangled-id',
    'Id rounded by a spreadsheet',
    'A spreadsheet took a long id for a number and saved it as 4.01E+10. Its last digits are gone.',
    'Format the column as text, then enter or import the ids again.',
  ],
  [
    'csv/decimal-id',
    'Id saved as a decimal number',
    'An export wrote the id 123 as 123.0. To a service, those are two ids.',
    'Format the column as text, and export it again.',
  ],
  [
    'csv/workbook',
    'A workbook, not CSV',
    "The file is in a spreadsheet's own format, such as .xlsx, .xls or .ods.",
    'Save the sheet as CSV, and give that file.',
  ],
  [
    'csv/header',
    'No header',
    'None of the first 30 lines names a field of the message.',
    'Start with a row of field names, such as those of the flags in --help.',
  ],
  [
    'csv/unsupported',
    'These messages have no columns',
    'The message is not made of a fixed set of fields.',
    'Give JSON Lines: one message on each line.',
  ],
  [
    'csv/unknown-column',
    'Unknown column',
    'A header names no field. It is an error when it resembles a field that has no column; otherwise the column is left out with a warning.',
    'Rename the column as the hint suggests, or remove it.',
  ],
  [
    'csv/duplicate-column',
    'Column given twice',
    'Two headers name the same field, as lat and Latitude do.',
    'Remove one of them.',
  ],
  [
    'csv/syntax',
    'Malformed CSV',
    'A quoted cell is never closed, or goes on after its closing quote.',
    'Put the whole cell in quotes, and write each quote inside it twice.',
  ],
  [
    'csv/columns',
    'A cell without a column',
    'The row has more cells than the header has names, so its values may have moved. An unquoted decimal comma does this.',
    'Put quotes around a cell that holds the delimiter, or name the column.',
  ],
  [
    'csv/short-row',
    'Too few cells',
    'The row ends before the last column. It is an error when the file ends there too, as one that was cut off does.',
    'Check that the file is whole and that no cell is missing.',
  ],
  [
    'csv/cell-error',
    "A spreadsheet's error in a cell",
    'The cell holds #N/A, #REF! or the like in place of a value.',
    'Repair the formula, or empty the cell.',
  ],
  [
    'batch/not-sent',
    'Row not sent',
    'The batch stopped before this row: it was interrupted, its credentials were refused, or the service could not be reached.',
    'Fix the cause, then run the same command with --resume.',
    'Yes: the message did not reach the service.',
  ],
  [
    'batch/in-doubt',
    'Row in doubt',
    'In an earlier run this row left and no answer was recorded. Repeating it could do harm, so --resume does not.',
    'Ask whether the service has it. If not, send it with emsctl log resend.',
    'Only after checking: the service may have stored the message.',
  ],
];
