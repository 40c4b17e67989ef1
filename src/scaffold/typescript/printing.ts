import { createHash } from 'node:crypto';

const LINE_WIDTH = 120;
/** PostgreSQL cuts longer names, and MySQL refuses them. */
const MAX_SQL_NAME = 63;

/** A string literal that gives exactly this text. */
export function quote(text: string): string {
  const json = JSON.stringify(text).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
  if (text.includes("'") && !text.includes('"')) return json;
  return `'${json.slice(1, -1).replace(/\\.|'/g, (match) => (match === '\\"' ? '"' : match === "'" ? "\\'" : match))}'`;
}

/** A list between two pieces of code: on one line if it fits, else one item a line. */
export function wrap(before: string, items: readonly string[], after: string, alwaysBreak: boolean = false): string {
  const line = before + items.join(', ') + after;
  if (items.length === 0 || (line.length <= LINE_WIDTH && !alwaysBreak)) return line;
  const indent = /^ */.exec(before)?.[0] ?? '';
  return [before.trimEnd(), ...items.map((item) => `${indent}  ${item},`), indent + after.trimStart()].join('\n');
}

/** A JSX element without children: on one line if it fits, else one attribute a line. */
export function element(indent: string, tag: string, attributes: readonly string[]): string {
  const line = `${indent}<${[tag, ...attributes].join(' ')} />`;
  if (line.length <= LINE_WIDTH) return line;
  return [`<${tag}`, ...attributes.map((attribute) => `  ${attribute}`), '/>'].map((part) => indent + part).join('\n');
}

/** Joins the name of a constraint or an index. One that is too long is cut, and kept distinct by a hash. */
export function sqlName(...parts: string[]): string {
  const name = parts.join('_');
  if (name.length <= MAX_SQL_NAME) return name;
  return `${name.slice(0, MAX_SQL_NAME - 9)}_${createHash('sha256').update(name).digest('hex').slice(0, 8)}`;
}
