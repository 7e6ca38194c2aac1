/** The byte-order mark makes Excel read UTF-8. */
export function toCsv(rows) {
  return `\uFEFF${rows.map((row) => `${row.map(toCell).join(',')}\r\n`).join('')}`;
}

/**
 * A spreadsheet runs a cell that starts with `=`, `+`, `-` or `@`, in quotes or not, so those get an apostrophe.
 * One that is set to split at semicolons starts a cell after each, so those places count too. Tabs and line breaks,
 * which could start a cell as well, become spaces.
 */
function toCell(value) {
  if (typeof value === 'number') return String(value);
  const text = value.replace(/\p{Cc}/gu, ' ').replace(/(^|;)(?=[\s"\p{Cf}]*[=+\-@＝＋－＠])/gu, "$1'");
  return `"${text.replaceAll('"', '""')}"`;
}
