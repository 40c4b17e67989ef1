import path from 'node:path';
import type { ScriptHost } from './host.js';

const PAGE_FILE = /\.(x?html?|phtml|php|ejs|hbs|tpl|twig|erb|vue|svelte|astro)$/i;

/** The pages, templates and single-file components of a project. Those that `parsePage` cannot read are only searched. */
export class Pages {
  private knownTexts: [string, string][] | undefined;
  private tags: Map<string, 'classic' | 'module'> | undefined;

  constructor(
    private readonly host: ScriptHost,
    private readonly files: readonly string[],
  ) {}

  /** Each file with its text. */
  get texts(): readonly [string, string][] {
    this.knownTexts ??= this.files.filter((file) => PAGE_FILE.test(file)).map((file) => [file, this.host.textOf(file)]);
    return this.knownTexts;
  }

  /** The kind of `<script>` tag that loads a file, if one is seen to. */
  tagOf(file: string): 'classic' | 'module' | undefined {
    this.tags ??= new Map(this.texts.flatMap(([page, text]) => scriptTagsIn(page, text)));
    return this.tags.get(file);
  }
}

function scriptTagsIn(page: string, text: string): [string, 'classic' | 'module'][] {
  return [...text.matchAll(/<script\b[^<>]*\bsrc=["']?([^"'?\s<>]+)[^<>]*/gi)].map(([tag, source = '']) => [
    path.posix.join(path.posix.dirname(page), source),
    /\btype=["']?module\b/i.test(tag) ? 'module' : 'classic',
  ]);
}
