import { earlierEntityOf } from '../fields/earlier.js';
import type { Entity } from '../fields/model.js';
import { isSecret } from '../fields/secrets.js';
import type { Name } from '../names.js';
import { type RecordedEntity, recordEntity } from '../records.js';
import type { Session } from '../session.js';
import { storedEntities } from './known-entities.js';
import { findModule } from './part-questions.js';
import { Tables } from './tables.js';

/** One entity to generate. `name` is that of its new module, and `module` that of one which exists. */
export type EntityRequest = Omit<RecordedEntity, 'edition'> & { name: Name; module: string | undefined };

/**
 * Generates the code of each entity, its table and its record.
 * @param dumped The other tables of the SQL file that they came from.
 */
export async function outputEntities(
  session: Session,
  requests: readonly EntityRequest[],
  dumped: readonly Entity[],
): Promise<Session> {
  const { target, workspace, edition } = session;
  const tables = new Tables(
    session,
    await storedEntities(session),
    requests.map(({ entity }) => entity),
    dumped,
  );
  for (const request of requests) {
    const { name, generator, entity, pattern, api } = request;
    const moduleName = request.module ?? (name.vendor ? `${name.vendor}\\${name.pascal}` : name.pascal);
    const locate = async (): Promise<ReturnType<typeof findModule>> =>
      findModule(await target.modules(workspace), moduleName);
    if (generator !== 'form') tables.assertFree((await locate())?.name, entity);
    await outputCode(session, request);
    const module = await locate();
    if (!module) continue;
    // The templates of edition 1 have a schema of their own.
    if (generator !== 'form' && edition === 2) await tables.provide(module.name, entity);
    recordEntity(workspace.tree, module, { generator, pattern, api, edition, entity });
  }
  const secrets = requests.flatMap(({ entity }) =>
    entity.columns.filter(isSecret).map(({ column }) => `${entity.table}.${column}`),
  );
  if (edition === 2 && secrets.length > 0)
    workspace.notes.push(`By their names, these are secrets and are never shown: ${secrets.join(', ')}.`);
  if (session.earlierTemplate) {
    workspace.notes.push(
      `${session.earlierTemplate} is of edition 1, so this code is too: saving a row rewrites all its fields. See "Editions" in docs/templates.md.`,
    );
  }
  return session;
}

export async function outputCode(session: Session, request: EntityRequest): Promise<void> {
  const { target, workspace, earlierTemplate } = session;
  const earlier = target.earlierOutputs?.[request.generator];
  if (earlierTemplate === undefined || !earlier) {
    await session.output(request.generator, request);
    return;
  }
  const entity = earlierEntityOf(request.entity, earlierTemplate, workspace.findings);
  await workspace.templates.inEarlierEdition(() => earlier({ ...request, entity }, workspace));
}
