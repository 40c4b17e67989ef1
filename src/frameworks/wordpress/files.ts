import { posix } from 'node:path';
import { groupBy } from '../../collections.js';
import { MENTION } from '../../php/facts/mentions.js';
import { type PhpFile, placeOf } from '../../php/facts/php-file.js';
import { foldCase } from '../../php/names.js';
import type { Program } from '../../php/program/program.js';
import type { Advice, Review, Subject } from '../advice.js';
import type { Conventions } from '../framework.js';

/** WordPress reads a header as text, and only so much of the file. */
const HEADER_BYTES = 8192;
const HEADER = /^(?:[ \t]*<\?php)?[ \t/*#@]*(Plugin|Template) Name:/im;
const FIELD =
  /^[ \t/*#@]*((Plugin|Template) Name|(Plugin|Author|Update) URI|Template Post Type|Version|Description|Author|Text Domain|Domain Path|Network|Requires (at least|PHP|Plugins)):.*/gim;
const TITLE = /Plugin Name:([\w ]+)/i;
/** A namespace, a `require` and an alias. */
const ADDED_BYTES = 512;

/** The files that WordPress finds by their header, their folder or their name. */
export function* reviewFiles({ program, subjects }: Review): Generator<Advice> {
  const byName = groupBy(subjects, ({ from }) => foldCase(from));
  const byFile = groupBy(subjects, ({ file }) => file);
  const touching = (file: PhpFile): Subject[] => {
    const used = file.facts.references.flatMap(({ name }) => byName.get(foldCase(name)) ?? []);
    return [...new Set([...(byFile.get(file) ?? []), ...used])];
  };
  for (const file of program.files.own) {
    const headerEnd = headerEndIn(file);
    const isListed = posix.basename(posix.dirname(posix.resolve(program.root, file.path))) === 'mu-plugins';
    const reason = isListed ? 'WordPress runs every file in that folder' : "WordPress reads this file's header";
    if (isListed || headerEnd > 0)
      for (const subject of byFile.get(file) ?? []) yield { subject, kind: 'stay', reason, isFirm: true };

    const affected = headerEnd > 0 || isDropIn(file) ? touching(file) : [];
    const growth = affected.reduce((sum, { to }) => sum + 2 * to.length + 'use  as ;\n'.length, ADDED_BYTES);
    const obstacle = isDropIn(file)
      ? `${file.path} is copied to wp-content/, where it would not find legacy-names/. Have it require a file of the plug-in that holds its code.`
      : headerEnd + growth > HEADER_BYTES &&
        `New lines could push the header at ${placeOf(file, headerEnd)} out of the 8 KB that WordPress reads. Move it to the top of its file.`;
    if (obstacle)
      for (const subject of affected) yield { subject, kind: 'hold', hold: { code: 'source-read', reason: obstacle } };
  }
}

/** The classes of a plug-in or a theme share a prefix, and join their words with underscores. */
export function conventions({ files }: Program): Conventions | undefined {
  const hooks = ['add_action', 'add_filter'].flatMap((name) => files.mentioning(MENTION.call(name)));
  const isCalled = (file: PhpFile): boolean =>
    file
      .mentionsOf(MENTION.call('add_action'), MENTION.call('add_filter'))
      .some(({ type }) => type === 'function_call_expression');
  const titles = files.own.flatMap((file) => TITLE.exec(file.source.slice(0, headerEndIn(file)))?.[1] ?? []);
  if (titles.length === 0 && !hooks.some((file) => files.isOwn(file.path) && isCalled(file))) return undefined;
  const root = titles.length === 1 ? titles[0]?.match(/[A-Za-z]\w*/g)?.join('_') : undefined;
  return { name: 'WordPress', words: { root, hasPrefix: true } };
}

/** Where the last field of its header ends, or 0. */
function headerEndIn({ source }: PhpFile): number {
  const head = source.slice(0, HEADER_BYTES).replaceAll('\r', '\n');
  const first = /name:/i.test(head) ? HEADER.exec(head) : null;
  if (!first) return 0;
  const close = head.indexOf('*/', first.index);
  const fields = [...head.slice(0, close === -1 ? undefined : close).matchAll(FIELD)];
  return Math.max(first.index + first[0].length, ...fields.map(({ 0: line, index }) => index + line.length));
}

/** A file that replaces a part of WordPress, as a plug-in keeps it. */
function isDropIn(file: PhpFile): boolean {
  const { path, facts } = file;
  if (/(^|\/)wp-content\/[^/]+$/.test(path)) return false;
  const name = posix.basename(path);
  if (name === 'db.php') return facts.references.some((reference) => foldCase(reference.name) === 'wpdb');
  if (name === 'object-cache.php') return facts.mentions.includes(MENTION.definition('wp_cache_get'));
  return name === 'advanced-cache.php';
}
