/** "a, b and c", cut short after 20. */
export function listed(items: readonly string[], conjunction = 'and'): string {
  if (items.length > 20) return `${items.slice(0, 20).join(', ')} and ${items.length - 20} more`;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}
