import type { Finding, Plan } from '../../../changes/plan.js';
import { applyEdits, lineAt, type Span } from '../../../changes/text-edits.js';
import { forwarderOf } from '../../../php/forwarders.js';
import { Observers } from '../../../php/program/loading/observers.js';
import { Runs } from '../../../php/program/loading/runs.js';
import { globMatcher } from '../../../project/files.js';
import { type CodebaseOptions, prefixOf, readCodebase, unreadableFindings } from '../codebase.js';
import { findingAt, writeSource } from '../migration.js';
import { upstreamFindings } from '../their-code.js';
import { removeStatements } from './removal.js';
import { RequireJudge } from './require-judge.js';

const SEE_COMMENT =
  /(?<=\n[ \t]*)(?:\/\*[\s*]*(?:@see\s+)?\\?[A-Z][\w\\]*(?:\.php)?[\s*]*\*\/|\/\/ *(?:@see +)?[A-Z]\w*[_\\][\w\\]+)[ \t]*\r?\n[ \t]*$/;

const BOOTSTRAP = /(^|\/)(bootstrap|autoload|test_?helper)[\w.-]*$/i;
const IN_BOOTSTRAP = {
  code: 'require-in-use',
  message: 'It is in the bootstrap of the tests, which may be run with a runner that brings no autoloader.',
};

export interface RequiresOptions extends CodebaseOptions {
  /** Globs of scripts that always run with the project's autoloader, though they do not load it. */
  autoloaded?: readonly string[];
  /** Globs of files whose checks of what is loaded, by names known only at run time, rely on no require line. */
  ignoreChecks?: readonly string[];
}

export interface RemovedRequire {
  file: string;
  line: number;
  /** The file that it loaded. */
  target: string;
}

export interface RequiresPlan extends Plan {
  removed: RemovedRequire[];
  /** How many lines that load a class stay. Each has a finding. */
  kept: number;
  /** The scripts that load classes and no autoloader. */
  plainScripts: string[];
  /** The files whose checks of unknown names keep lines. */
  checkingFiles: string[];
}

/** Plans `migrate requires`. */
export async function planRequires(options: RequiresOptions): Promise<RequiresPlan> {
  const codebase = await readCodebase({ ...options, readsAllAsOwn: true });
  const { tree, own, program } = codebase;
  const observers = new Observers(program, globMatcher(options.ignoreChecks ?? []));
  const runs = new Runs(program, globMatcher(options.autoloaded ?? []));
  const judge = new RequireJudge(program, observers, runs);
  const folder = prefixOf(codebase, options.folder);
  const configured = program.loading.testStarts().flatMap((start) => start.bootstraps);
  const [removed, findings]: [RemovedRequire[], Finding[]] = [[], []];

  for (const [index, file] of own.entries()) {
    options.onProgress?.('Planning', index + 1, own.length);
    if (!file.path.startsWith(folder) || codebase.isExcluded(file.path)) continue;
    if (file.facts.includes.length === 0 || forwarderOf(file)) continue;
    const spans: Span[] = [];
    const isBootstrap =
      configured.includes(file.path) || (program.files.isTest(file.path) && BOOTSTRAP.test(file.path));
    for (const include of file.facts.includes) {
      const [target] = program.includes.targetsOf(file, include);
      if (target === undefined || !judge.loadsClass(target) || judge.keepsOldPath(file, target)) continue;
      const obstacle = judge.obstacleTo(file, include, target) ?? (isBootstrap ? IN_BOOTSTRAP : undefined);
      if (obstacle) findings.push(findingAt(obstacle.code, file, include.start, obstacle.message));
      else if (include.statement) {
        spans.push(withItsComments(file.source, include.statement));
        removed.push({ file: file.path, line: lineAt(file.source, include.start), target });
      }
    }
    if (spans.length > 0) writeSource(tree, file.path, applyEdits(file.source, removeStatements(file.source, spans)));
  }
  const has = (code: string): boolean => findings.some((finding) => finding.code === code);
  return {
    tree,
    removed,
    kept: findings.length,
    plainScripts: has('require-before-autoloader') ? runs.plainScripts : [],
    checkingFiles: has('require-observed') ? observers.checkingFiles() : [],
    findings: [...unreadableFindings(codebase), ...upstreamFindings(codebase), ...findings],
  };
}

/** With the `/** @see Acme_Db *\/` above it and any comment on its line, which are about nothing else. */
function withItsComments(source: string, { start, end }: Span): Span {
  const lead = source.slice(Math.max(0, start - 200), start);
  const above = SEE_COMMENT.exec(lead)?.[0] ?? '';
  const beside = /^[ \t]*(?:\/\/|#(?!\[))(?:(?!\?>)[^\r\n])*/.exec(source.slice(end, end + 400))?.[0] ?? '';
  const standsAlone = /(^|\n)[ \t]*$/.test(lead);
  return { start: start - above.length, end: standsAlone ? end + beside.length : end };
}
