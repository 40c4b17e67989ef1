import type { Tree } from '../../changes/tree.js';
import { ModwrightError } from '../../errors.js';
import type { EntityFinder } from '../fields/design.js';
import { type Entity, isSameName } from '../fields/model.js';
import { nameOf } from '../names.js';
import { readRecord, type RecordedEntity } from '../records.js';
import type { Session } from '../session.js';
import type { ModuleLocation } from '../target.js';

export type KnownEntity = RecordedEntity & { module: ModuleLocation };

/** What the records of these modules list. */
export function recordedEntities(tree: Tree, modules: readonly ModuleLocation[]): KnownEntity[] {
  return modules.flatMap((module) => (readRecord(tree, module)?.entities ?? []).map((one) => ({ ...one, module })));
}

export interface StoredEntity {
  module: ModuleLocation;
  entity: Entity;
}

/** The entities that have a table, which a form alone has not. Those of edition 1 may be known only by their migration. */
export async function storedEntities({ target, workspace }: Session): Promise<StoredEntity[]> {
  const all = await target.modules(workspace);
  const stored: StoredEntity[] = recordedEntities(workspace.tree, all).filter(({ generator }) => generator !== 'form');
  const mayHaveMore = (module: ModuleLocation): boolean =>
    readRecord(workspace.tree, module)?.entities.some(({ edition }) => edition === 1) ?? true;
  const modules = all.filter(mayHaveMore);
  for (const migration of (await target.migrations?.(workspace)) ?? []) {
    const module = modules.find(({ name }) => name === migration.module);
    if (!module || !migration.name.startsWith('create_')) continue;
    const name = nameOf(migration.name.slice('create_'.length));
    const isRecorded = stored.some((one) => one.module.name === module.name && one.entity.name.snake === name.snake);
    const entity = isRecorded ? undefined : await target.unrecordedEntity?.(name, workspace);
    if (entity) stored.push({ module, entity });
  }
  return stored;
}

/** @param home The module that is looked in first. */
export function finderIn(session: Session, home: string | undefined): EntityFinder {
  const { target, workspace } = session;
  let known: StoredEntity[] | undefined;
  return async (name, field): Promise<Entity> => {
    known ??= await storedEntities(session);
    const alike = known.filter(({ entity }) => isSameName(entity.name.pascal, name.pascal));
    const stored = alike.find(({ module }) => module.name === home) ?? alike[0];
    const entity = stored?.entity ?? (await target.unrecordedEntity?.(name, workspace));
    if (entity) return entity;
    const names = known.map((one) => one.entity.name.pascal).join(', ');
    throw new ModwrightError(
      'unknown-reference',
      `The field "${field}" refers to ${name.pascal}, but no module has a table for it.`,
      `Generate it first, with \`modwright scaffold module ${name.pascal}\` or \`modwright scaffold model\`.${names && ` Or name one of: ${names}.`}`,
    );
  };
}
