/** Names come from files, and control characters in them could steer a terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** To standard error, which leaves standard output to the result. */
export function printNote(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printError(message: string): void {
  printNote(`error: ${message}`);
}

export interface Column<Row> {
  title: string;
  cell(row: Row, index: number): string | undefined;
  /** Text lines up on the left, and numbers on the right. */
  isText?: boolean;
}

/** A column that is undefined in every row is left out. */
export function formatTable<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const padded = columns.flatMap(({ title, cell, isText }) => {
    const values = rows.map(cell);
    if (values.every((value) => value === undefined)) return [];
    const cells = [title, ...values.map((value) => value ?? (isText ? '' : '-'))];
    const width = cells.reduce((widest, text) => Math.max(widest, text.length), 0);
    return [cells.map((text) => (isText ? text.padEnd(width) : text.padStart(width)))];
  });
  return (padded[0] ?? [])
    .map((_, line) =>
      padded
        .map((cells) => cells[line])
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** What follows a table of modes, if a certificate was asked for. */
export function certificateLines(certified?: boolean): string[] {
  if (certified === undefined) return [];
  return ['', certified ? 'Certified: no mode in this range was skipped.' : 'Not certified: a mode may be missing.'];
}
