/** `now` without the fields that `then` lacks, since new ones may appear. */
export function within(then, now) {
  if (Array.isArray(then) && Array.isArray(now)) {
    return now.map((item, index) => within(then[index], item));
  }
  if (!(then instanceof Object && now instanceof Object) || Array.isArray(now)) return now;
  return Object.fromEntries(Object.keys(then).map((key) => [key, within(then[key], now[key])]));
}
