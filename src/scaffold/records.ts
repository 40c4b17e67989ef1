import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { isJsonObject, readJsonObject } from '../project/json-file.js';
import type { Entity } from './fields/model.js';
import { nameOf } from './names.js';
import type { ModuleLocation, Pattern } from './target.js';
import type { Edition } from './templates.js';
import type { Workspace } from './workspace.js';

export const RECORD_FILE = 'modwright-module.json';
const RECORD_VERSION = 1;

/** An entity, with what it takes to generate its code once more. */
export interface RecordedEntity {
  generator: 'module' | 'model' | 'form';
  pattern: Pattern;
  api: boolean;
  edition: Edition;
  entity: Entity;
}

/** What Modwright made in a module. docs/formats.md describes the file. */
export interface ModuleRecord {
  entities: RecordedEntity[];
  /** By path inside the module: the hash of each file as Modwright last wrote all of it. */
  files: Record<string, string>;
}

const parsed = new WeakMap<Buffer, ModuleRecord>();

export function recordPathOf({ folder }: ModuleLocation): string {
  return `${folder}/${RECORD_FILE}`;
}

export function readRecord(tree: Tree, module: ModuleLocation): ModuleRecord | undefined {
  const file = recordPathOf(module);
  const bytes = tree.read(file);
  if (!bytes) return undefined;
  const record = parsed.get(bytes) ?? parseRecord(tree, file);
  parsed.set(bytes, record);
  return record;
}

/** Records an entity, in the place of one of that name and kind. */
export function recordEntity(tree: Tree, module: ModuleLocation, recorded: RecordedEntity): void {
  const { entities = [], files = {} } = readRecord(tree, module) ?? {};
  const isReplaced = ({ generator, entity }: RecordedEntity): boolean =>
    entity.name.snake === recorded.entity.name.snake && (generator === 'form') === (recorded.generator === 'form');
  const all = entities.some(isReplaced)
    ? entities.map((one) => (isReplaced(one) ? recorded : one))
    : [...entities, recorded];
  writeRecord(tree, module, { entities: all, files });
}

/** Brings the hashes up to date with a run. A file that the user has edited keeps its old hash, and so stays edited. */
export function recordFiles({ tree, replaced }: Workspace, modules: readonly ModuleLocation[]): void {
  const changes = tree.changes();
  for (const module of modules) {
    const own = changes.filter(({ file }) => file.startsWith(`${module.folder}/`) && file !== recordPathOf(module));
    if (own.length === 0) continue;
    const isNew = !fs.existsSync(path.join(tree.root, module.folder));
    const record = readRecord(tree, module) ?? (isNew ? { entities: [], files: {} } : undefined);
    if (!record) continue;
    const files = new Map(Object.entries(record.files));
    for (const { file, before, after } of own) {
      const inner = file.slice(module.folder.length + 1);
      const isAllOurs = !before || replaced.has(file) || files.get(inner) === hashOf(before.content);
      if (!after) files.delete(inner);
      else if (isAllOurs) files.set(inner, hashOf(after.content));
    }
    writeRecord(tree, module, {
      ...record,
      files: Object.fromEntries([...files].sort(([a], [b]) => (a < b ? -1 : 1))),
    });
  }
}

/** Line ends do not count, since git may convert them. */
export function hashOf(content: Buffer): string {
  return createHash('sha256')
    .update(content.toString('latin1').replaceAll('\r\n', '\n'), 'latin1')
    .digest('hex')
    .slice(0, 16);
}

function writeRecord(tree: Tree, module: ModuleLocation, record: ModuleRecord): void {
  const stored = readRecord(tree, module);
  const text = print(record);
  if (!stored || print(stored) !== text) tree.write(recordPathOf(module), text);
}

/** A name is stored as its words, and each column or constraint stands on one line. */
function print(record: ModuleRecord): string {
  const words = (_: string, value: unknown): unknown =>
    isJsonObject(value) && 'plural' in value ? { words: value.label } : value;
  return `${JSON.stringify({ version: RECORD_VERSION, ...record }, words, 2).replace(/\n {12,}|\n {10}(?=\})/g, ' ')}\n`;
}

function parseRecord(tree: Tree, file: string): ModuleRecord {
  const { version, entities, files } = readJsonObject(tree, file) ?? {};
  if (typeof version === 'number' && version > RECORD_VERSION) {
    throw new ModwrightError('invalid-record', `${file} was written by a newer Modwright.`, 'Update Modwright.');
  }
  const lists = ['columns', 'primaryKey', 'links', 'uniques', 'checks', 'foreignKeys'];
  const isEntity = (value: unknown): boolean =>
    isJsonObject(value) && isJsonObject(value.name) && lists.every((list) => Array.isArray(value[list]));
  const hasEntities = Array.isArray(entities) && entities.every((one) => isJsonObject(one) && isEntity(one.entity));
  if (version !== RECORD_VERSION || !hasEntities || !isJsonObject(files)) {
    throw new ModwrightError(
      'invalid-record',
      `${file} is not the record of a module.`,
      'Restore it from version control, or delete it.',
    );
  }
  const names = (_: string, value: unknown): unknown =>
    isJsonObject(value) && typeof value.words === 'string' ? nameOf(value.words) : value;
  return JSON.parse(JSON.stringify({ entities, files }), names) as ModuleRecord;
}
