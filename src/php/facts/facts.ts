import type { Span } from '../../changes/text-edits.js';
import type { NamespaceBlock } from '../scope.js';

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
  /** The expressions that stand for a class after `new` or `instanceof`, or before `::`. */
  computedClasses: Span[];
  aliases: ClassAlias[];
  /** The class names that loading the file brings about, in order. */
  provides: ProvidedName[];
  includes: Include[];
  folderScans: FolderScan[];
  locations: LocationConstant[];
  nameReads: NameRead[];
  storage: StorageSite[];
  evals: Span[];
  /** Calls of `spl_autoload_register` and declarations of `__autoload`. */
  autoloaders: Span[];
  /** Whether it calls `__halt_compiler()`. */
  endsInData: boolean;
  /** The keys of the functions and members that it names: see `MENTION`. */
  mentions: string[];
  /** For each key, the indexes of its nodes, as in `3,17 25`: one string is far quicker to load than many lists. */
  mentionPlaces: string;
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

/**
 * How a file brings a name about.
 * - `declared`: at the top level. `conditional`: in an `if` or a function.
 * - `alias`: a `class_alias` call that runs when the file loads.
 * - `stub`: declared in `if (false)`, in a file that loads other code to make the name.
 */
export type Provision = 'declared' | 'conditional' | 'alias' | 'stub';

export interface ProvidedName {
  name: string;
  provision: Provision;
  offset: number;
}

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
  /** The constant that its path starts with, as in `BASE . '/x.php'`. */
  leadingConstant?: string;
  isInFunction: boolean;
  /** Whether it runs whenever its file gets that far. */
  isUnconditional: boolean;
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
 * - `part`: `getShortName()` and its kin. `callback`: `get_class(...)`.
 * - `named-function`: the name of such a function in a string, which may be called.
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
  | 'named-function';

export interface NameRead extends Span {
  kind: NameReadKind;
  /** The function or member that is read, in lower case; for `method`, the method around it, as written. */
  member?: string;
  /** Set where it reads a name only if this object is a reflection. */
  receiver?: Span;
  /** The string that it is interpolated in, and its place there, braces included. */
  interpolation?: { string: Span; place: Span; isHeredoc: boolean };
  isInConstant: boolean;
}

/**
 * For `unserialize` the span is its data argument, and otherwise the call or the assignment.
 * `session`: PHP's own, or one of its shared caches. `session-object`: a property of an object that is named like one.
 */
export interface StorageSite extends Span {
  kind: 'serialize' | 'unserialize' | 'session' | 'session-object';
  value: Span;
  /** Whether the helper for stored names is already around it. */
  isTranslated: boolean;
}
