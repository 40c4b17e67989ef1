import { ModwrightError } from '../../errors.js';
import type { EntityFinder } from '../fields/design.js';
import { type Entity, isSameName } from '../fields/model.js';
import { nameOf } from '../names.js';
import { readRecord, type RecordedEntity } from '../records.js';
import type { Session } from '../session.js';
import type { ModuleLocation } from '../target.js';

export type KnownEntity = RecordedEntity & { module: ModuleLocation };

/** What the records of all modules list. */
export async function recordedEntities({ target, workspace }: Session): Promise<KnownEntity[]> {
  const modules = await target.modules(workspace);
  return modules.flatMap((module) =>
    (readRecord(workspace.tree, module)?.entities ?? []).map((one) => ({ ...one, module })),
  );
}

export interface StoredEntity {
  module: ModuleLocation;
  entity: Entity;
}

/** The entities that have a table, which a form alone has not. Those of edition 1 may be known only by their migration. */
export async function storedEntities(session: Session): Promise<StoredEntity[]> {
  const { target, workspace } = session;
  const stored: StoredEntity[] = (await recordedEntities(session)).filter(({ generator }) => generator !== 'form');
  const mayHaveMore = (module: ModuleLocation): boolean =>
    readRecord(workspace.tree, module)?.entities.some(({ edition }) => edition === 1) ?? true;
  const modules = (await target.modules(workspace)).filter(mayHaveMore);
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
  return async (name, field): Promise<Entity> => {
    const alike = (await storedEntities(session)).filter(({ entity }) => isSameName(entity.name.pascal, name.pascal));
    const stored = alike.find(({ module }) => module.name === home) ?? alike[0];
    const entity = stored?.entity ?? (await target.unrecordedEntity?.(name, workspace));
    if (entity) return entity;
    throw new ModwrightError(
      'unknown-reference',
      `The field "${field}" refers to ${name.pascal}, but no module has a table for it.`,
      `Generate it first, with \`modwright scaffold module ${name.pascal}\` or \`modwright scaffold model\`.`,
    );
  };
}
