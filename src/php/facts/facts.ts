import type { Span } from '../../changes/text-edits.js';

/** What a PHP file says, as plain data. Spans are offsets in its source; class names have no leading backslash. */
export interface FileFacts {
  /** The first `<?php`, `<?` or `<?=`. */
  openTag?: Span;
  /** At least one. A file without a `namespace` statement has one block with an empty name. */
  blocks: NamespaceBlock[];
  /** The top-level statements of all blocks, in order. */
  statements: Statement[];
  classes: ClassDeclaration[];
  /** Named functions and `const` constants outside classes. */
  globals: GlobalDeclaration[];
  /** Every place that names a class, in code or in a docblock, in order. `use` imports are in `blocks`. */
  references: ClassReference[];
  /** Function and constant names with a backslash that depend on the namespace around them. */
  relativeNames: Span[];
  aliases: ClassAlias[];
  includes: Include[];
  folderScans: FolderScan[];
  locations: LocationConstant[];
  nameReads: NameRead[];
  reflectionFlow: ReflectionFlow;
  storage: StorageSite[];
  evals: Span[];
  /** Calls of `spl_autoload_register` and declarations of `__autoload`. */
  autoloaders: Span[];
}

export interface NamespaceBlock extends Span {
  name: string;
  /** The end of `namespace Name;` or `namespace Name {`. Absent where there is no such statement. */
  headerEnd?: number;
  imports: Import[];
}

/** The span is the clause: `Acme\Db as Database`. */
export interface Import extends Span {
  kind: 'class' | 'function' | 'const';
  name: string;
  alias: string;
  statement: Span;
  /** Inside `use Acme\{…}`. */
  isGrouped: boolean;
}

/** `setup`: a `define`, an `ini_set`, a `defined('X') or die`. `markup`: from `?>` to the next open tag. `code`: all else that runs. */
export type StatementKind =
  'declare' | 'use' | 'class' | 'function' | 'const' | 'include' | 'setup' | 'markup' | 'code';

export interface Statement extends Span {
  kind: StatementKind;
  /** Where the comments that belong to it begin. */
  leadStart: number;
}

export type ClassKind = 'class' | 'interface' | 'trait' | 'enum';

/** `conditional`: in an `if` or another block. `stub`: in `if (false)`, so it never exists. */
export type Placement = 'top' | 'conditional' | 'function' | 'stub';

export interface ClassDeclaration extends Span {
  kind: ClassKind;
  name: string;
  nameSpan: Span;
  placement: Placement;
  isAbstract: boolean;
  /** The class it extends. What an interface extends is in `interfaces`. */
  parent?: string;
  interfaces: string[];
  traits: string[];
  methods: Method[];
  /** Whether it declares a private property that is not static. */
  hasPrivateState: boolean;
}

export interface Method extends Span {
  name: string;
  /** Only for `__construct` and a method named like its class. */
  signature?: Signature;
}

export interface Signature {
  leadStart: number;
  nameSpan: Span;
  /** With the brackets. */
  parameterList: Span;
  /** As a call would pass them on: `$name`, `...$rest`. */
  arguments: string[];
  /** Absent for an abstract method. */
  body?: Span;
}

export interface GlobalDeclaration extends Span {
  kind: 'function' | 'const';
  name: string;
}

/** `name`: `X::class`. `static`: any other `X::`. `type`: also in `catch`. */
export type ReferenceRole =
  | 'extends'
  | 'implements'
  | 'trait'
  | 'type'
  | 'new'
  | 'static'
  | 'name'
  | 'instanceof'
  | 'attribute'
  | 'doc'
  | 'doc-absolute';

export interface ClassReference extends Span {
  /** Resolved against the namespace and the imports. */
  name: string;
  role: ReferenceRole;
}

/** A `class_alias` call with both names known. The span is the call. */
export interface ClassAlias extends Span {
  original: string;
  alias: string;
  /** The statement, or the `if` around it, where that does nothing else. */
  statement?: Span;
}

/** Stands for a part of a path that is only known at run time. */
export const UNKNOWN_PART = '\0';

export interface PathPattern {
  /** Whether `text` follows the file's own folder, as in `__DIR__ . '/x.php'`. */
  isFromFolder: boolean;
  text: string;
}

/** The span is the whole expression. */
export interface Include extends Span {
  keyword: 'include' | 'include_once' | 'require' | 'require_once';
  argument: Span;
  path: PathPattern;
  isInFunction: boolean;
  /** The statement, where it is nothing but this include. */
  statement?: Span;
}

export interface FolderScan extends Span {
  path: PathPattern;
  isRecursive: boolean;
}

/** `__DIR__` or `dirname(__FILE__)` (`folder`), or another `__FILE__`. */
export interface LocationConstant extends Span {
  kind: 'folder' | 'file';
  isInConstant: boolean;
  /** Whether a concatenation can stand here without brackets. */
  takesConcatenation: boolean;
}

/**
 * How an expression gets at a class's name.
 * - `written`: `X::class`. `own`: `__CLASS__`, `self::class`, `get_class()`. `parent`: `parent::class`.
 * - `value`: one name known at run time. `list`: an array of them. `declared`: `get_declared_classes()` and its kin.
 * - `part`: `getShortName()` and its kin. `callback`: such a function named as a callable.
 * - `possible-callback`: its name in a string that is not seen to be called.
 */
export type NameReadKind =
  | 'written'
  | 'own'
  | 'parent'
  | 'method'
  | 'trait'
  | 'namespace'
  | 'value'
  | 'list'
  | 'declared'
  | 'trace'
  | 'autoloaders'
  | 'docblock'
  | 'part'
  | 'callback'
  | 'possible-callback';

/** `class`: the value provably goes only where either name does. `message`: into an error's text. */
export type NameUse = 'class' | 'message' | 'data';

export interface NameRead extends Span {
  kind: NameReadKind;
  use: NameUse;
  /** Whose name it is: `this`, or the class that the object is declared to be. Absent if unknown. */
  subject?: string;
  /** For `part` and `callback`, the function read; for `method`, the method around it. */
  member?: string;
  /** For a read on an object that may be a reflection: the object. */
  receiver?: Span;
  /** Set where it is a name read only if one of these functions returns or receives a reflection. */
  dependsOn?: ReflectionFlow;
  /** The string that it is interpolated in, and its place there, braces included. */
  interpolation?: { string: Span; place: Span; isHeredoc: boolean };
  isInConstant: boolean;
}

/** Names of functions and methods, in lower case. */
export interface ReflectionFlow {
  returning: string[];
  receiving: string[];
}

/** For `serialize` the span is the call; for `unserialize`, its data argument; for `session`, the assignment. */
export interface StorageSite extends Span {
  kind: 'serialize' | 'unserialize' | 'session';
  /** Classes that the stored value is known to hold; `this` for the class around it. */
  classes: string[];
  /** The function around it, where the value is one of its parameters. */
  throughFunction?: string;
  /** Whether the helper for stored names is already around it. */
  isTranslated: boolean;
}
