import fs from 'node:fs';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '../..');

const READMES = ['README.md', 'templates/README.md', 'templates/earlier/README.md'];

export const PAGES = [...READMES, ...fs.readdirSync(path.join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((file) => file.endsWith('.md'))
  .map((file) => ({ file, text: fs.readFileSync(path.join(ROOT, file), 'utf8') }));

export interface Step {
  command: string;
  status: number;
  shown: string;
}

/** The `console` blocks after a line `<!-- tested in: FOLDER -->`, up to the next such line. */
export function sessionsOf(text: string) {
  const [unmarked, ...parts] = text.split(/^<!-- tested in: (.+) -->$/m);
  const sessions = [];
  for (let index = 0; index < parts.length; index += 2)
    sessions.push({ folder: parts[index], steps: stepsIn(parts[index + 1]) });
  return { sessions, untested: stepsIn(unmarked) };
}

function stepsIn(text: string): Step[] {
  return [...text.matchAll(/^```console\n(.*?)^```$/gms)]
    .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
    .map((step) => {
      const [, command, status = '0', shown] = /^((?:.*\\\n)*.*?)(?: +# exits with (\d+))?\n([^]*)$/.exec(step)!;
      return { command, status: Number(status), shown: tidy(shown) };
    });
}

export const tidy = (output: string) => output.replace(/[ \t\r]+$/gm, '').trim();

/** A line `…` stands for any lines or none, and a `…` within a line for any text in that line. */
export function isShownAs(shown: string, output: string) {
  const patternOf = (line: string) =>
    line.trim() === '…' ? '(?:.*\n)*?' : `${line.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('…', '.*')}\n`;
  return new RegExp(`^${shown.split('\n').map(patternOf).join('')}$`).test(`${output}\n`);
}
