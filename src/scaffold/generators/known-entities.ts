import { ModwrightError } from '../../errors.js';
import type { EntityFinder } from '../fields/design.js';
import type { Entity } from '../fields/model.js';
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

/** The entities that have a table, which a form alone has not. */
export async function storedEntities(session: Session): Promise<KnownEntity[]> {
  return (await recordedEntities(session)).filter(({ generator }) => generator !== 'form');
}

export function finderIn(session: Session): EntityFinder {
  const { target, workspace } = session;
  return async (name, field): Promise<Entity> => {
    const known = await storedEntities(session);
    const recorded = known.find(({ entity }) => entity.name.pascal.toLowerCase() === name.pascal.toLowerCase());
    const entity = recorded?.entity ?? (await target.unrecordedEntity?.(name, workspace));
    if (entity) return entity;
    throw new ModwrightError(
      'unknown-reference',
      `The field "${field}" refers to ${name.pascal}, but no module has a table for it.`,
      `Generate it first, with \`modwright scaffold module ${name.pascal}\` or \`modwright scaffold model\`.`,
    );
  };
}
