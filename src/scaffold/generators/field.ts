import path from 'node:path';
import { ModwrightError, UsageError } from '../../errors.js';
import { withFields } from '../fields/design.js';
import { isEarlierType } from '../fields/earlier.js';
import { type Entity, isSameName } from '../fields/model.js';
import type { FieldDefinition } from '../fields/parse.js';
import { carryOver } from '../merge/carry-over.js';
import { reportOwnLists } from '../merge/own-lists.js';
import { parseName } from '../names.js';
import { recordEntity, recordPathOf } from '../records.js';
import { type Generator, Session } from '../session.js';
import type { Workspace } from '../workspace.js';
import { outputCode } from './entity-output.js';
import { askFields } from './entity-questions.js';
import { finderIn, type KnownEntity, recordedEntities, storedEntities } from './known-entities.js';
import { findModule } from './part-questions.js';
import { fitForOldRows, Tables } from './tables.js';

/** Adds fields to an entity. Its code is generated with and without them, and the difference goes into the user's files. */
export const generateField: Generator<{ name?: string; fields?: string }> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  const { target, workspace } = session;
  target.assertUsable?.('form', workspace);
  const subject = await workspace.questions.text({
    message: 'Name of the module',
    given: options.name,
    parse: (answer) => answer,
    missing: ['The name of the module is missing.', 'Give it, as in `modwright scaffold field Album "year:int?"`.'],
  });
  const parts = await partsOf(session, subject);
  const definitions = await askFields(session, options.fields, undefined, (fields) =>
    parts.forEach((part) => assertFits(part, fields)),
  );
  const tables = new Tables(session, await storedEntities(session), [], []);
  const outline = await target.outliner?.();
  const migrations = new Set((await target.migrations?.(workspace))?.map(({ file }) => path.posix.basename(file)));

  for (const part of parts) {
    const { module, ...recorded } = part;
    const grown = await withFields(part.entity, definitions, finderIn(session, module.name));
    const entity = part.generator === 'form' ? grown : fitForOldRows(part.entity, grown);
    const [base, next] = [await trialOf(session, part, part.entity), await trialOf(session, part, entity)];
    carryOver(workspace, base, next, outline ?? (() => undefined), (file) => migrations.has(path.posix.basename(file)));
    if (outline) reportOwnLists(workspace, base, outline, part.entity, definitions);
    if (part.generator !== 'form') {
      tables.assertFree(module.name, entity);
      await tables.extend(module.name, part.entity, entity);
    }
    recordEntity(workspace.tree, module, { ...recorded, entity });

    const asked = entity.columns
      .slice(part.entity.columns.length)
      .flatMap((field) => (field.required ? field.column : []));
    if (asked.length > 0) {
      const form = part.edition === 1 ? '' : ' The form asks for one in each new row.';
      workspace.notes.push(
        `The rows that exist have no value for ${asked.join(', ')}, so the database allows NULL there.${form}`,
      );
    }
  }
  return session;
};

/** What was generated for an entity: a module, or a model and a form. */
async function partsOf(session: Session, subject: string): Promise<KnownEntity[]> {
  const { target, workspace } = session;
  const modules = await target.modules(workspace);
  const segments = subject.split(/[/\\]/);
  const name = parseName(segments.at(-1) ?? '', 'model');
  const whole = findModule(modules, subject);
  const parent = segments.length > 1 ? findModule(modules, segments.slice(0, -1).join('/')) : undefined;
  const module = parent ?? whole;
  const recorded = recordedEntities(workspace.tree, modules).filter(
    (one) =>
      isSameName(one.entity.name.pascal, name.pascal) &&
      (module ? one.module.name === module.name : segments.length === 1),
  );
  if (recorded.length > 0) return recorded;

  const entity = module && (await target.unrecordedEntity?.(name, workspace));
  const guess = entity && (await likeliestOf(session, { module, entity }));
  if (guess) return [guess];
  const known = (await storedEntities(session)).map((one) => one.entity.name.pascal);
  throw new ModwrightError(
    'no-entity',
    `Modwright has generated no table for ${subject}${module ? `: neither ${recordPathOf(module)} nor a migration lists one` : ''}.`,
    known.length > 0
      ? `Name one of: ${known.join(', ')}.`
      : 'Generate a module first, with `modwright scaffold module NAME`.',
  );
}

/** A module without a record was made by edition 1, in the way that accounts best for its files. */
async function likeliestOf(
  session: Session,
  found: Pick<KnownEntity, 'module' | 'entity'>,
): Promise<KnownEntity | undefined> {
  const { target, workspace } = session;
  const isWhole = findModule([found.module], found.entity.name.pascal) !== undefined;
  const ways = target.patterns.flatMap((pattern) => [
    ...(isWhole ? [false, true] : []).map((api) => ({ generator: 'module' as const, pattern, api })),
    { generator: 'model' as const, pattern, api: false },
  ]);
  let [best, most]: [KnownEntity | undefined, number] = [undefined, 0];
  for (const way of ways) {
    const part = { ...found, ...way, edition: 1 as const };
    const trial = await trialOf(session, part, found.entity).catch((error: unknown) => {
      if (error instanceof ModwrightError) return undefined;
      throw error;
    });
    const score = [...(trial?.created ?? [])].reduce((sum, file) => sum + (workspace.tree.exists(file) ? 1 : -1), 0);
    if (score > most) [best, most] = [part, score];
  }
  return best;
}

async function trialOf(
  session: Session,
  { module, generator, pattern, api, edition }: KnownEntity,
  entity: Entity,
): Promise<Workspace> {
  const trial = session.trial(edition === 1 ? module.folder : undefined);
  const name = generator === 'module' ? { ...parseName(module.name, 'module'), ...entity.name } : entity.name;
  await outputCode(trial, {
    generator,
    name,
    module: generator === 'module' ? undefined : module.name,
    entity,
    pattern,
    api,
  });
  return trial.workspace;
}

function assertFits({ module, edition, entity }: KnownEntity, fields: readonly FieldDefinition[]): void {
  const beyond = fields.find(({ value, unique }) => unique || !isEarlierType(value));
  if (edition === 2 || !beyond) return;
  throw new UsageError(
    `The code in ${module.folder} is of edition 1, which has no ${beyond.unique ? 'unique' : beyond.value.type} field such as ${beyond.name.snake}.`,
    `Generate it anew with \`modwright scaffold module ${entity.name.pascal} --fields LIST\`, naming its present fields and the new ones. Its table keeps its rows.`,
  );
}
