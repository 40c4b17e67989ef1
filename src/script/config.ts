import fs from 'node:fs';
import path from 'node:path';
import { ts } from 'ts-morph';
import type { Finding } from '../changes/plan.js';
import { messageOf, ModwrightError } from '../errors.js';
import { decodeText } from '../project/text.js';
import { textOf } from './compiler.js';
import type { ScriptHost } from './host.js';

export const CONFIG_NAMES = ['tsconfig.json', 'jsconfig.json'];
const MAX_CONFIG_BYTES = 4 * 2 ** 20;

/** The compiler settings that a file is under. */
export interface ScriptConfig {
  /** Relative to the project's root. None: the project has no tsconfig.json for these files. */
  file?: string;
  options: ts.CompilerOptions;
  /** What `files` and `include` select, relative to the project's root. */
  included: ReadonlySet<string>;
  references: readonly string[];
}

const MISSING_BASE = new Set([5083, 6053]);
/** Options that this compiler does not know, or no input files: other versions of TypeScript accept these. */
const HARMLESS = new Set([5023, 5025, 6046, 6266, 17010, 17018, 18002, 18003]);

export const NO_CONFIG: ScriptConfig = {
  options: {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    jsx: ts.JsxEmit.Preserve,
    allowJs: true,
    resolveJsonModule: true,
  },
  included: new Set(),
  references: [],
};

/** Finds each file's tsconfig.json as an editor does: the nearest one, or a project that it refers to. */
export class Configs {
  readonly findings: Finding[] = [];
  private readonly byFile = new Map<string, ScriptConfig>();
  private readonly byFolder = new Map<string, ScriptConfig[]>();

  constructor(private readonly host: ScriptHost) {}

  of(file: string): ScriptConfig {
    const candidates = this.around(path.posix.dirname(file));
    return candidates.find(({ included }) => included.has(file)) ?? candidates[0] ?? NO_CONFIG;
  }

  /** For files that are only read: their settings may be broken. */
  ofIfValid(file: string): ScriptConfig {
    try {
      return this.of(file);
    } catch (error) {
      if (error instanceof ModwrightError) return NO_CONFIG;
      throw error;
    }
  }

  private around(folder: string): ScriptConfig[] {
    let configs = this.byFolder.get(folder);
    if (!configs) {
      const file = CONFIG_NAMES.map((name) => path.posix.join(folder, name)).find((candidate) =>
        this.host.fileExists(this.host.absolute(candidate)),
      );
      const own = new Set(file === undefined ? [] : [this.read(file)]);
      for (const { references } of own) for (const reference of references) own.add(this.read(reference));
      configs = [...own, ...(folder === '.' ? [] : this.around(path.posix.dirname(folder)))];
      this.byFolder.set(folder, configs);
    }
    return configs;
  }

  private read(file: string): ScriptConfig {
    const known = this.byFile.get(file);
    if (known) return known;
    const parsed = this.parse(file);
    for (const error of parsed.errors) {
      if (HARMLESS.has(error.code)) continue;
      if (!MISSING_BASE.has(error.code)) throw this.errorFor(file, error);
      const message = `${textOf(error)} Its settings were not used: install the project's dependencies first.`;
      this.findings.push({ code: 'config-base-missing', file, line: 1, message });
    }
    const config: ScriptConfig = {
      file,
      options: parsed.options,
      included: new Set(parsed.fileNames.map((name) => this.host.relative(name))),
      references: (parsed.projectReferences ?? [])
        .map(ts.resolveProjectReferencePath)
        .filter(this.host.fileExists)
        .map((name) => this.host.relative(name)),
    };
    this.byFile.set(file, config);
    return config;
  }

  private parse(file: string): ts.ParsedCommandLine {
    const absolute = path.posix.normalize(this.host.absolute(file));
    const { fileExists, readFile } = this.host;
    try {
      if (fs.statSync(absolute).size > MAX_CONFIG_BYTES) throw invalid(file, 'it is larger than 4 MB');
      const { config, error } = ts.parseConfigFileTextToJson(
        absolute,
        decodeText(file, fs.readFileSync(absolute)).text,
      );
      if (error) throw this.errorFor(file, error);
      const host = { useCaseSensitiveFileNames: true, readDirectory: ts.sys.readDirectory, fileExists, readFile };
      return ts.parseJsonConfigFileContent(config, host, path.posix.dirname(absolute), undefined, absolute);
    } catch (error) {
      if (error instanceof ModwrightError) throw error;
      throw invalid(file, error instanceof RangeError ? 'it is nested too deeply' : messageOf(error));
    }
  }

  private errorFor(file: string, error: ts.Diagnostic): ModwrightError {
    if (!error.file) return invalid(file, textOf(error));
    const { line } = error.file.getLineAndCharacterOfPosition(error.start ?? 0);
    return invalid(`${this.host.relative(error.file.fileName)}:${line + 1}`, textOf(error));
  }
}

function invalid(place: string, cause: string): ModwrightError {
  return new ModwrightError(
    'invalid-tsconfig',
    `${place} cannot be used: ${cause.replace(/\.$/, '')}.`,
    'Correct the file, or leave its folder out with --exclude.',
  );
}

/** Whether the compiler keeps imports that are used as types only. */
export function keepsUnusedImports({ options }: ScriptConfig): boolean {
  return options.verbatimModuleSyntax === true || options['preserveValueImports'] === true;
}

/** Whether relative imports need a file extension, as Node's rules for ES modules have it. */
export function needsExtensions({ file, options }: ScriptConfig): boolean {
  const { module = ts.ModuleKind.None } = options;
  return file === undefined || (module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext);
}
