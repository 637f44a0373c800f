const XML_ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;' };

/** Text for an element or attribute of XML or SVG. Characters that XML forbids become spaces. */
export function xmlText(text: string): string {
  return text.replace(/[&<>"']|[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (character) => XML_ENTITIES[character] ?? ' ');
}

type CsvValue = string | number | boolean | undefined;

function csvField(value: CsvValue): string {
  if (typeof value !== 'string') return String(value ?? '');
  // Spreadsheets run text that starts like a formula, even in quotes; an apostrophe keeps it text.
  const text = /^(\s*[=+\-@]|[\t\r\n])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Rows as CSV. Pass numbers as numbers: a string is always kept as text, so "-1" gains an apostrophe. */
export function csvText(rows: CsvValue[][]): string {
  return rows.map((row) => `${row.map(csvField).join(',')}\n`).join('');
}
