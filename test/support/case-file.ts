import fs from 'node:fs';
import path from 'node:path';
import type { Files } from './project.js';

const CASES = path.resolve(import.meta.dirname, '../fixtures/cases');

const SAVE: Record<string, (text: string) => string | Buffer> = {
  latin1: (text) => Buffer.from(text, 'latin1'),
  crlf: (text) => text.replaceAll('\n', '\r\n'),
  cr: (text) => text.replaceAll('\n', '\r'),
  nul: (text) => text.replaceAll('␀', '\0'),
  bom: (text) => `\uFEFF${text}`,
};

/** A small project with what must hold after its migration. test/fixtures/cases/README.md has the format. */
export interface Case {
  name: string;
  files: Files;
  /** The header lines with this key, each as its first word and the rest. */
  rules: (key: string) => [string, string][];
}

export function readCases(...folders: string[]): Case[] {
  return folders.flatMap((folder) =>
    fs.readdirSync(path.join(CASES, folder)).map((file) => readCase(`${folder}/${file}`)),
  );
}

function readCase(name: string): Case {
  const [header, ...parts] = fs.readFileSync(path.join(CASES, name), 'utf8').split(/^-- (.+) --\n/m);
  const rules = (key: string) =>
    [...header.matchAll(new RegExp(`^${key}: (\\S+)(?: (?:=> )?(.+))?$`, 'gm'))].map(
      ([, first, rest]): [string, string] => [first, rest],
    );
  const encodings = Object.fromEntries(rules('save'));
  const files: Files = {};
  for (let index = 0; index < parts.length; index += 2) {
    const [file, text] = parts.slice(index);
    files[file] = SAVE[encodings[file]]?.(text) ?? text;
  }
  return { name, files, rules };
}
