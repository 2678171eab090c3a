/** Names the one file that a note is about, or one of its `count` files. */
export function exampleFileText(count: number, uri: string): string {
  return `${count === 1 ? "The file is" : "One of them is"} ${uri}`;
}
