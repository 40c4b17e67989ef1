/** In a pattern, which is a name or a path, it stands for a part that is only known at run time. */
export const UNKNOWN_PART = '\0';

export function matchesPattern(text: string, pattern: string): boolean {
  return matchesParts(text, pattern.split(UNKNOWN_PART));
}

/** The same for a pattern that has been split at its unknown parts. */
export function matchesParts(text: string, parts: readonly string[]): boolean {
  const [first, last] = [parts[0] ?? '', parts.at(-1) ?? ''];
  if (parts.length === 1) return text === first;
  if (!text.startsWith(first) || !text.endsWith(last)) return false;
  let position = first.length;
  for (const part of parts.slice(1, -1)) {
    position = text.indexOf(part, position);
    if (position === -1) return false;
    position += part.length;
  }
  return position + last.length <= text.length;
}

/** `Acme_Cache_*`, for messages. */
export function showPattern(pattern: string): string {
  return pattern.replace(/\0+/g, '*');
}
