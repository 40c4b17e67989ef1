import { posix } from 'node:path';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { ROOT } from '../../../../php/program/loading/paths.js';
import type { Program } from '../../../../php/program/program.js';

const SCRIPT = /(^|\/)((GNU)?[Mm]akefile|composer\.json|package\.json)$|\.(sh|bash|mk)$/;
/** A command that prints files, with its arguments, in a line whose output goes to a file. */
const PRINTS_TO_FILE = /(?<![\w-])(?:cat|tail|sed|awk|grep|php -w)\s([^|>;]*)(?=.*>)/g;
const PHP_PATH = /[\w./*$(){}-]*[\w*}]\.(?:php|inc)\b/g;
const VARIABLE = /\$+[({]?(\w+|[\^<])[)}]?/g;

/** The PHP files that a shell script or a makefile pours into another file, each as `pathsOf` would give it. */
export function joinsInScripts({ files, disk }: Program): { path: string; place: string }[] {
  const scripts = files.listing().own.filter((script) => SCRIPT.test(script));
  return scripts.flatMap((script) => {
    const lines = disk.sourceOf(script).split('\n');
    const folders = new Set(['.', posix.dirname(script)]);
    return lines.flatMap((line, index) => {
      const output = line.replace(/\d?>\s*(\/dev\/null|&\d)/g, '').replace(/^\s*#.*/, '');
      const given = [...output.matchAll(PRINTS_TO_FILE)].flatMap(([, text = '']) =>
        pathsIn(text, lines.slice(0, index + 1)),
      );
      const paths = given.flatMap((path) => [...folders].map((folder) => anchored(path, folder)));
      return paths.map((path) => ({ path, place: `${script}:${index + 1}` }));
    });
  });
}

/** With those that a variable stands for: by an assignment, a loop, or as the prerequisites of a rule. */
function pathsIn(text: string, above: readonly string[]): string[] {
  const found = /\bfind\s+([\w./-]+)\s.*\.php/.exec(text)?.[1];
  if (found !== undefined) return [`${found}/${UNKNOWN_PART}*.php`];
  const behind = [...text.matchAll(VARIABLE)].flatMap(([, name = '']) => {
    const setter = /\w/.test(name) ? new RegExp(`\\b${name}(?:\\s*[:+]?=|\\s+in\\s)([^;]*)`) : /^[^\s:]+\s*:(.*)/;
    const index = above.findLastIndex((line) => setter.test(line));
    return index === -1 ? [] : pathsIn(setter.exec(above[index] ?? '')?.[1] ?? '', above.slice(0, index));
  });
  return [...(text.match(PHP_PATH) ?? []), ...behind];
}

function anchored(path: string, folder: string): string {
  const written = path.replace(VARIABLE, UNKNOWN_PART);
  return written.startsWith(UNKNOWN_PART) ? written : `${ROOT}/${folder}/${written}`;
}
