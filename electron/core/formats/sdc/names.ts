// SDC's name patterns: `*` and `?` are wild, brackets are not, and backslashes only escape.

/** Stands in a name for a `/` between levels of the hierarchy, which no wildcard crosses. */
export const LEVEL = '\n';

export const plainName = (pattern: string): string => pattern.replaceAll('\\', '').trim();

export const isWild = (pattern: string): boolean => /[*?]/.test(pattern);

/** With `anyDepth`, the pattern may start at any level. */
export function nameMatcher(pattern: string, anyDepth = false): (name: string) => boolean {
  const pieces = plainName(pattern)
    .split('*')
    .map((piece) =>
      piece
        .replace(/[$()+.[\]^{|}]/g, '\\$&')
        .replaceAll('?', '[^\\n]')
        .replaceAll('/', '[/\\n]'),
    );
  // Each middle piece is taken where it first fits and never given back, so many stars cost no more than one.
  const middle = pieces.slice(1, -1).map((piece, at) => `(?=(?<p${at}>[^\\n]*?${piece}))\\k<p${at}>`);
  const end = pieces.length > 1 ? `[^\\n]*${pieces.at(-1)}` : '';
  const expression = new RegExp(`${anyDepth ? '(?:^|[/\\n])' : '^'}${pieces[0]}${middle.join('')}${end}$`);
  return (name) => expression.test(name);
}
