import type * as earlier from './fields/earlier.js';
import type { Driver, Entity } from './fields/model.js';
import type { Outliner } from './merge/outline.js';
import type { Name, NameRule } from './names.js';
import type { Remover } from './removal/hook.js';
import type { ProjectKind, Workspace } from './workspace.js';

export const PATTERNS = ['table', 'repository'] as const;
export type Pattern = (typeof PATTERNS)[number];

export { type Driver, DRIVERS } from './fields/model.js';

/** A part of a module. `module` is missing only in a project that has no modules. */
export interface PartRequest {
  /** Spelled as `Target.modules` gave it. */
  module: string | undefined;
  /** Without a suffix that repeats the kind: `Track`, also if the user typed `TrackController`. */
  name: Name;
}

export type DatabaseRequest =
  | { driver: 'sqlite'; /** The file, if the user named one. */ database: string | undefined }
  | { driver: 'mysql' | 'pgsql'; host: string; port: number; database: string; user: string; password: string };

/** What each generator asks a target to make, once all its questions are answered. */
export interface Requests {
  app: { name: Name };
  /** Without an entity, the module is bare: a controller and one view. */
  module: { name: Name; entity: Entity | undefined; pattern: Pattern; api: boolean };
  /** A module around a library without namespaces. `folder` is absolute. */
  wrapper: { name: Name; folder: string };
  controller: PartRequest & { actions: Name[]; api: boolean };
  /** `name` is the controller's. */
  action: PartRequest & { action: Name; api: boolean };
  model: PartRequest & { entity: Entity; pattern: Pattern };
  form: PartRequest & { entity: Entity };
  /** `name` is such as `create_album`. Empty lists ask for a migration that the user fills. */
  migration: { module: string; name: string; statements: Record<Driver, string[]> };
  service: PartRequest;
  /** `subject` is a class name or a file, as typed. `inject` maps constructor parameters to services. */
  factory: { subject: string; inject: ReadonlyMap<string, string> };
  databaseConfig: DatabaseRequest;
  /** The code of the login. Its tables follow as a migration. */
  auth: { name: Name; tables: Record<'user' | 'session' | 'attempt', string> };
  cacheConfig: Record<string, never>;
  config: { name: Name };
}

export type Output<Kind extends keyof Requests> = (request: Requests[Kind], workspace: Workspace) => Promise<void>;

/** What the templates of edition 1 are asked for. They write their own schema. */
export type EarlierRequests = {
  [Kind in 'module' | 'model' | 'form']: Omit<Requests[Kind], 'entity'> & { entity: earlier.Entity };
};

export interface Migration {
  module: string;
  /** Without its number, and with `_` between words: `create_album`. */
  name: string;
  /** For messages. */
  file: string;
}

export interface ModuleLocation {
  name: string;
  /** Relative to the root, without a final slash. */
  folder: string;
}

/**
 * A framework to generate code for: the default export of `src/scaffold/NAME/target.ts`.
 * Every command loads every target to detect the project, so that file imports its outputs lazily.
 */
export interface Target {
  /** For people: `Laminas MVC`. */
  title: string;
  /** The first is the default. */
  patterns: readonly [Pattern, ...Pattern[]];
  supportsApi: boolean;
  /** Whether the models of all modules share one scope, so that their names must differ. */
  hasOneScope?: boolean;
  /** Whether `scaffold module` may create the application inside a `project`. If not, `module` gets that project. */
  joinsProjects: boolean;
  /** Whether this very folder is the root of one of its projects. The core does the walk upwards. */
  recognize(folder: string): ProjectKind | undefined | Promise<ProjectKind | undefined>;
  refuseName: NameRule;
  /** Names of modules and URLs that its own code needs, which `scaffold modules` gives to no table. */
  ownNames?: readonly string[];
  /** Throws if a generator cannot work in this project, before any question is asked. */
  assertUsable?(
    generator: 'module' | 'controller' | 'model' | 'form' | 'service' | 'config' | 'migration',
    workspace: Workspace,
  ): void;
  modules(workspace: Workspace): Promise<ModuleLocation[]>;
  /** A generator that is left out is refused by name. */
  outputs: { [Kind in keyof Requests]?: Output<Kind> };
  /** For projects whose own templates are of edition 1. */
  earlierOutputs?: {
    [Kind in keyof EarlierRequests]: (request: EarlierRequests[Kind], workspace: Workspace) => Promise<void>;
  };
  /** The migrations of all modules. A target without them gets no `migration` request. */
  migrations?(workspace: Workspace): Promise<Migration[]>;
  /** The entity of that name in a module that has no record, as far as its files tell. */
  unrecordedEntity?(name: Name, workspace: Workspace): Promise<Entity | undefined>;
  /** Its parser, with which `scaffold field` edits files. Without one, the lines to add are printed. */
  outliner?(): Promise<Outliner>;
  /** For `scaffold remove`. */
  remover?(): Promise<Remover>;
  /** Runs once after the outputs, for upkeep that follows any change. */
  finish?(workspace: Workspace): Promise<void>;
}
