/**
 * Whether a pattern matches the whole of a path, or a part of it that ends before a `/`.
 * `*` stands for any characters and `?` for one. Brackets are literal, since bits are named `y[3]`.
 */
export function globMatches(pattern: string, path: string): boolean {
  // Only the latest star is ever retried. A regular expression retries them all, in exponential time.
  let star = -1;
  let starEnd = 0;
  let next = 0;
  for (let at = 0; at < path.length; ) {
    if (next === pattern.length && path[at] === '/') return true;
    if (pattern[next] === '*') {
      star = next++;
      starEnd = at;
    } else if (pattern[next] === '?' || pattern[next] === path[at]) {
      next++;
      at++;
    } else if (star >= 0) {
      next = star + 1;
      at = ++starEnd;
    } else return false;
  }
  while (pattern[next] === '*') next++;
  return next === pattern.length;
}
