import { ModwrightError } from '../../errors.js';
import { addColumns, completeForeignKey, createTable, forEachDialect, type Statements } from '../fields/ddl.js';
import { joinTableOf } from '../fields/design.js';
import { type Entity, type Field, type ForeignKey, isSameName, isSameTable, type TableName } from '../fields/model.js';
import type { Session } from '../session.js';
import type { StoredEntity } from './known-entities.js';

/** Plans the migrations of one run, so that a new database gets each table before anything needs it. */
export class Tables {
  /** Foreign keys that wait for a table of a later module. */
  private waiting: { owner: Entity; key: ForeignKey }[] = [];
  /** The entities that this run has generated. */
  private readonly done: Entity[] = [];

  /**
   * @param known The entities that the project had before.
   * @param upcoming The entities that this run has yet to generate.
   * @param dumped The other tables of the same SQL file. One is created along with each module that needs it.
   */
  constructor(
    private readonly session: Session,
    private readonly known: readonly StoredEntity[],
    private upcoming: readonly Entity[],
    private readonly dumped: readonly Entity[],
  ) {}

  /** A migration that exists may have been applied, so a table that it creates can only be added to. */
  async provide(module: string, entity: Entity): Promise<void> {
    const { target, workspace } = this.session;
    this.upcoming = this.upcoming.filter((other) => other !== entity);
    const name = `create_${entity.name.snake}`;
    const own = (await target.migrations?.(workspace))?.find((one) => one.module === module && one.name === name);
    this.done.push(entity);
    if (!own) return this.migrate(module, name, this.creationOf(entity));

    const before = this.known.find(
      (one) => one.module.name === module && one.entity.name.snake === entity.name.snake,
    )?.entity;
    if (entity.fromSql || !before) return;
    const typeOf = (field: Field): string =>
      JSON.stringify([field.column, field.type, field.optional && !field.required]);
    const stays = before.columns.every((field) => entity.columns.some((other) => typeOf(other) === typeOf(field)));
    if (!stays || !isSameTable(before, entity)) {
      const message =
        'This migration may have been applied, so it stays as it is. Change the table with `modwright scaffold migration`.';
      workspace.findings.push({ code: 'migration-changed', file: own.file, line: 1, message });
    }
    if (isSameTable(before, entity)) await this.extend(module, before, fitForOldRows(before, entity));
  }

  /** Adds the columns and the join tables that are new. `after` comes from `fitForOldRows`. */
  async extend(module: string, before: Entity, after: Entity): Promise<void> {
    const fields = after.columns.filter((field) => isNewTo(before, field));
    const links = after.links.filter(({ join }) => !before.links.some((link) => isSameTable(link.join, join)));
    const [first, ...more] = [...fields, ...links].map(({ name }) => name.snake);
    if (first === undefined) return;
    const statements = forEachDialect((dialect) => [
      ...addColumns(after, fields, dialect),
      ...links.flatMap((link) => createTable(joinTableOf(after, link), dialect)),
    ]);
    const added = more.length > 1 ? [first, 'more'] : [first, ...more];
    await this.migrate(module, `add_${added.join('_and_')}_to_${after.name.snake}`, statements);
  }

  /** All modules share one database. */
  assertFree(module: string | undefined, entity: Entity): void {
    const { hasOneScope } = this.session.target;
    const tables = [entity, ...(entity.fromSql ? [] : entity.links.map(({ join }) => join))];
    for (const { module: other, entity: rival } of this.known) {
      if (other.name === module && rival.name.snake === entity.name.snake) continue;
      if (hasOneScope && isSameName(rival.name.pascal, entity.name.pascal)) {
        throw new ModwrightError(
          'name-taken',
          `${other.folder} has a model named ${rival.name.pascal} already.`,
          'Choose another name.',
        );
      }
      const taken = entity.fromSql ? undefined : tables.find((table) => isSameTable(table, rival));
      if (taken)
        throw new ModwrightError(
          hasOneScope ? 'name-taken' : 'table-taken',
          `${other.folder} has the table ${taken.table} already.`,
          'Name another with --table.',
        );
    }
  }

  private creationOf(entity: Entity): Statements {
    const isUpcoming = (table: TableName): boolean => this.upcoming.some((other) => isSameTable(other, table));
    const existing = [...this.known.map((one) => one.entity), ...this.done];
    const dumpedAs = (table: TableName): Entity | undefined =>
      existing.some((other) => isSameTable(other, table))
        ? undefined
        : this.dumped.find((other) => isSameTable(other, table));
    const visited = new Set<Entity>();
    const order: Entity[] = [];
    const visit = (table: Entity | undefined): void => {
      if (!table || visited.has(table) || isUpcoming(table)) return;
      visited.add(table);
      for (const key of table.foreignKeys) visit(dumpedAs(key));
      order.push(table);
    };
    visit(entity);
    // A join table comes with the later of its two ends.
    for (const link of entity.links.filter(({ other }) => !isUpcoming(other))) {
      visit(entity.fromSql ? dumpedAs(link.join) : joinTableOf(entity, link));
    }

    const steps = order.map((table, index) => {
      const isLater = (key: ForeignKey): boolean =>
        isUpcoming(key) || order.slice(index + 1).some((other) => isSameTable(other, key));
      return { table, later: table.foreignKeys.filter(isLater) };
    });
    const open = [...this.waiting, ...steps.flatMap(({ table, later }) => later.map((key) => ({ owner: table, key })))];
    this.waiting = open.filter(({ key }) => isUpcoming(key));
    const due = open.filter(({ key }) => !isUpcoming(key));
    return forEachDialect((dialect) => [
      ...steps.flatMap(({ table, later }) => createTable(table, dialect, later)),
      ...due.flatMap(({ owner, key }) => completeForeignKey(owner, key, dialect)),
    ]);
  }

  private async migrate(module: string, name: string, statements: Statements): Promise<void> {
    if (this.session.target.migrations) await this.session.output('migration', { module, name, statements });
  }
}

/**
 * A new column is given to rows that have no value for it. Rather than make one up, the column takes NULL, and only
 * the form insists on a value.
 */
export function fitForOldRows(before: Entity, after: Entity): Entity {
  return { ...after, columns: after.columns.map((field) => (isNewTo(before, field) ? fitted(field) : field)) };
}

function isNewTo({ columns }: Entity, field: Field): boolean {
  return !columns.some(({ column }) => column === field.column);
}

function fitted(field: Field): Field {
  // SQLite adds no column whose default is not a constant.
  if (field.defaultSql !== undefined)
    return { ...field, optional: true, filledBy: 'creation-time', defaultSql: undefined };
  if (field.optional || field.default !== undefined) return field;
  return field.type === 'bool' ? { ...field, default: '0' } : { ...field, optional: true, required: true };
}
