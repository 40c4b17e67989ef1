import type { Plan, ProgressListener } from '../changes/plan.js';
import type { Choices } from '../project/settings.js';

export type Language = 'php' | 'js';

/** New names by old name, as the user chose them; null leaves a class as it is. docs/formats.md has the format. */
export interface NameMap {
  file: string;
  names: ReadonlyMap<string, string | null>;
  /** Namespaces by prefix, each with its final underscore. */
  prefixes?: ReadonlyMap<string, string>;
}

/**
 * How an old name becomes a new one.
 * - `paths`: each underscore starts a namespace. `words`: underscores join the words of a short name.
 * - `classic`: as `paths`, with plainer stand-ins for reserved words.
 */
export type NamingStyle = 'paths' | 'words' | 'classic';

/** The texts of errors, `var_dump()` and its kin, and serialized data. */
export type NewNamesIn = 'errors' | 'dumps' | 'stored';

export interface MigrationOptions {
  /** Absolute. Only classes in this folder move; references follow in the whole project around it. */
  folder: string;
  /** Only classes whose name starts with one of these segments move. Empty: all. */
  prefixes: string[];
  /** Globs of files that are never edited. */
  exclude: string[];
  /** PHP: folders of other code that meets the project's, to read and never edit. Absolute. */
  read?: string[];
  /** A namespace to put before every new name. */
  rootNamespace?: string;
  /** The folder, relative to the project's root, to move the classes into. */
  to?: string;
  /** PHP: leave out the folder of the namespace that the classes share, as in `src/Table.php`. */
  flat?: boolean;
  /** PHP: move no file. Default: where a framework finds files by path, or underscores join words. */
  inPlace?: boolean;
  /** Names chosen by the user. */
  map?: NameMap;
  /** The same, and a namespace for each key that ends in an underscore. */
  rename?: Readonly<Record<string, string>>;
  /** PHP. Default: the project's rule so far, or what its files show. */
  naming?: NamingStyle;
  /** PHP: also move a class such as `Acme`, whose name the others start with. */
  mainClass?: boolean;
  /** The lowest PHP version that the output must run on, such as `7.4`. */
  php?: string;
  /** Default: detected. */
  language?: Language;
  /** Scripts: also migrate generated files. */
  includeGenerated?: boolean;
  /** PHP: globs of class names or files whose objects are stored in serialized form. */
  stored?: string[];
  /** PHP: leave every declaration as it is, and add the new names as aliases. */
  aliasOnly?: boolean;
  /** PHP: report the use of an old name at run time. */
  deprecations?: boolean;
  /** PHP: what may show the new names, in place of a helper call. */
  newNamesIn?: NewNamesIn[];
  /** PHP: also rename classes in documents and in the prose of docblocks. */
  docs?: boolean;
  /** PHP: the file, relative to the project's root, to write an upgrade guide into. */
  upgradeGuide?: string;
  /** PHP: globs of classes or files, and places as `path:line`, whose holds and stays the user overrules. */
  overrule?: string[];
  /** Classes to hold whatever the analysis says: the reason by old name. */
  hold?: ReadonlyMap<string, string>;
  /** What to keep in the project's settings, where that is not what the options above say. */
  remember?: Choices;
  onProgress?: ProgressListener;
}

/** `held`: the class keeps its declaration, for the given reason. */
export type ClassStatus = 'migrated' | 'held';

export interface ClassOutcome {
  from: string;
  /** `Acme\Db\Table` in PHP, `Acme.Db.Table` in scripts. */
  to: string;
  /** Where it is declared after the run. */
  file: string;
  status: ClassStatus;
  reason: string | null;
  /** PHP: why its new name deserves a look, if it does. */
  doubt?: string;
}

export interface MigrationPlan extends Plan {
  language: Language;
  classes: ClassOutcome[];
  /** PHP: how the new names were made. */
  naming?: NamingStyle;
  /** PHP: the classes that stay global, and that `mainClass` would move. */
  mainClasses?: string[];
  /** Whether the folder has underscore-named classes in files that may not be edited. A note says where. */
  leavesClassesAlone?: boolean;
  /** Lines for the summary: what was left out, and what to do next. */
  notes: string[];
}
