import path from 'node:path';
import { ts } from 'ts-morph';
import { lineAt } from '../../changes/text-edits.js';
import { append, matchesOf } from '../../collections.js';
import { extensionOf, withoutExtension } from '../extensions.js';
import type { Link } from '../links.js';
import type { Module } from '../module.js';
import { markupIn } from '../pages/view.js';
import { calleeOf, walk } from '../syntax.js';
import type { Project } from './origins.js';
import type { PathUse } from './tool.js';

const SEARCHED =
  /\.(json[5c]?|ya?ml|toml|ini|opts|sh|bat|cmd|ps1|x?html?|phtml|php|ejs|hbs|tpl|twig|erb|pug|vue|svelte|astro|mdx|xml|gradle|py|rb|conf|service)$|(rc|file)$/;
const LISTINGS =
  /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|modwright\.json|[jt]sconfig[\w.]*\.json)$/;
const PATH = /[\p{L}\d_$@~#./-]+/gu;
/** The folders in which a compiler or a server offers the files of another. */
const OTHER_ROOT = /^([.@~#$].*|dist|build|out|lib|static|assets|public|)$/;

interface Mention {
  file: string;
  text: string;
  start: number;
  token: string;
}

/** The strings and settings of a project that look like the path of a script. */
export class PathMentions {
  private readonly byStem = new Map<string, Mention[]>();

  constructor(private readonly project: Project) {
    for (const file of project.listing.own) {
      const module = project.modules.get(file);
      if (module) this.addStrings(module);
      else if (SEARCHED.test(file) && !LISTINGS.test(file)) this.add(file, project.host.textOf(file));
    }
  }

  of(target: string): PathUse[] {
    const stem = withoutExtension(target);
    const stems = [stem, ...(stem.endsWith('/index') ? [path.posix.dirname(stem)] : [])];
    return stems.flatMap((one) =>
      (this.byStem.get(path.posix.basename(one)) ?? []).flatMap(({ file, text, start, token }): PathUse[] => {
        const written = withoutExtension(token);
        const isExact = [path.posix.dirname(file), '.'].some((folder) => path.posix.join(folder, written) === one);
        if (!isExact && (one !== stem || !mayMean(written, one))) return [];
        const span = isExact ? { start, end: start + token.length } : undefined;
        const matches = (_: string, other: string): boolean => other === target;
        return [{ file, line: lineAt(text, start), effect: 'names', what: 'names its file', matches, span }];
      }),
    );
  }

  private addStrings({ file, text, ast, links, source }: Module): void {
    const { packages } = this.project;
    const isKnown = (link: Link): boolean =>
      this.project.fileOf(link) !== undefined || packages.isDependency(link.specifier.text, file);
    const specifiers = new Set<ts.Node>(links.filter(isKnown).map(({ specifier }) => specifier));
    for (const { start, end } of source.page ? markupIn(text) : []) this.add(file, text, start, end);
    walk(ast, (node) => {
      if ((!ts.isStringLiteralLike(node) && !ts.isTemplateLiteralToken(node)) || specifiers.has(node)) return;
      const isPart = ts.isCallExpression(node.parent) && /\b(join|resolve)$/.test(calleeOf(node.parent));
      this.add(file, text, node.getStart(), node.end, isPart);
    });
  }

  /** A word counts if it has a slash or a script's extension, or is joined to a path. */
  private add(file: string, text: string, start = 0, end = text.length, isPart = false): void {
    for (const { 0: token, index } of matchesOf(PATH, text.slice(start, end))) {
      if (!isPart && !token.includes('/') && !extensionOf(token)) continue;
      append(this.byStem, path.posix.basename(withoutExtension(token)), { file, text, start: start + index, token });
    }
  }
}

/** Whether a path from some unknown folder may lead to a file. */
export function mayMean(written: string, stem: string): boolean {
  const parts = written.split('/');
  while (parts.length > 1 && OTHER_ROOT.test(parts[0] ?? '')) parts.shift();
  const tail = `/${parts.join('/')}`;
  return `/${stem}`.endsWith(tail) || tail.endsWith(`/${stem}`);
}
