/** Control characters, line separators, and the marks that reorder the text around them. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const CLEAR_LINE = '\r\x1b[K';

const LOGGED_PROGRESS_MS = 5000;

let statusShown = false;
/** When the work that is under way began, or last wrote a line. */
let quietSince: number | undefined;

/** Escapes what a terminal would obey. The escapes are JSON's, so JSON stays valid and keeps its value. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Writes lines of a command's result to stdout. */
export function print(...lines: readonly string[]): void {
  showStatus('');
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export function printJson(value: unknown, indent = 2): void {
  for (const line of JSON.stringify(value, null, indent).split('\n')) print(line);
}

/** The first row is the heading. Columns of numbers are aligned to the right. */
export function printTable(rows: readonly (readonly (string | number)[])[]): void {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))));
  const widths = cells[0].map((_, column) => cells.reduce((most, row) => Math.max(most, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    typeof rows[1]?.[column] === 'number' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  for (const row of cells) print(row.map(pad).join('  ').trimEnd());
}

/** Writes a warning, an error or a remark to stderr, without the user and password of any address in it. */
export function note(line: string): void {
  showStatus('');
  process.stderr.write(`${printable(line).replace(/:\/\/[^\s/]*@/g, '://')}\n`);
}

/** Shows a line that the next output replaces, and only on a terminal. */
function showStatus(line: string): void {
  quietSince = undefined;
  if (!process.stderr.isTTY || (!line && !statusShown)) return;
  process.stderr.write(CLEAR_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
  statusShown = line !== '';
}

/** Shows how far a step has come. Where stderr is a log, only a step that lasts gets a line, every few seconds. */
export function showProgress(step: string, fraction?: number): void {
  const line = fraction === undefined ? step : `${step} ${Math.floor((fraction || 0) * 100)}%`;
  if (process.stderr.isTTY) return showStatus(line);
  quietSince ??= performance.now();
  if (performance.now() - quietSince < LOGGED_PROGRESS_MS) return;
  note(line);
  quietSince = performance.now();
}

export function clearScreen(): void {
  if (process.stdout.isTTY) process.stdout.write('\x1b[H\x1b[J');
}

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${' KMG'[power]}iB`;
}
