import { LITERAL, type Tokens, WORD } from './tokens.js';

/** If an array opens at the present token, moves to its bracket and returns the one that will close it. */
export function openArray(tokens: Tokens): string | undefined {
  if (tokens.kind === '[') return ']';
  if (!tokens.isWord('array')) return undefined;
  tokens.next();
  return tokens.kind === '(' ? ')' : undefined;
}

/** Whether the elements that start here are nothing but literals. If so, stops at the closing bracket. */
export function passData(tokens: Tokens, close: string): boolean {
  while (tokens.kind !== close) {
    if (!passValue(tokens) || (tokens.accept('=>') && !passValue(tokens))) return false;
    if (tokens.kind !== close && !tokens.accept(',')) return false;
  }
  return true;
}

function passValue(tokens: Tokens): boolean {
  tokens.accept('-');
  if (tokens.accept(LITERAL)) return true;
  if (tokens.kind === WORD && /^(true|false|null)$/i.test(tokens.text)) return tokens.accept(WORD);
  const close = openArray(tokens);
  if (close === undefined) return false;
  tokens.next();
  return passData(tokens, close) && tokens.accept(close);
}
