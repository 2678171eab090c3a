/** A list of names that is written with a blank between each two. */
export function words(text: string): string[] {
  return text.split(" ");
}
