/** The keywords in what was typed: comma-separated if there is a comma, and otherwise space-separated. */
export function keywordsIn(text: string): string[] {
  const words = text.split(/,(?!\d+:)/.test(text) ? /,(?!\d+:)/ : /\s+/).map((word) => word.trim());
  return [...new Set(words.filter(Boolean))];
}
