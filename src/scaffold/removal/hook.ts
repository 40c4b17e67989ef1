import type { Workspace } from '../workspace.js';

/** The modules that one run removes. */
export interface Removal {
  modules: readonly { name: string; folder: string }[];
  /** Their files. */
  files: readonly string[];
  /** Every other file of the project's own. */
  others: readonly string[];
  /** The tables that only they create, as `tableKey` spells them. */
  tables: ReadonlySet<string>;
}

/** A place that would break without a module. `what` is such as "uses Album\Model\Album". */
export interface Dependency {
  /** Without a `line`, a module's folder. */
  file: string;
  line?: number;
  what: string;
}

/** SQL in a migration. `line` is where it starts. */
export interface MigrationSql {
  file: string;
  line: number;
  sql: string;
}

/** What a target knows about taking modules out. The core deletes their files. */
export interface Remover {
  /** What the migrations among these files run. */
  sqlIn(files: readonly string[], workspace: Workspace): MigrationSql[];
  /** Takes out the registrations, and returns what depends on the modules even so. */
  unregister(removal: Removal, workspace: Workspace): Dependency[];
}
