import fs from 'node:fs';
import path from 'node:path';
import ejs from 'ejs';
import type { Tree } from '../changes/tree.js';
import { messageOf, ModwrightError } from '../errors.js';
import { decodeText } from '../project/text.js';

export type Variables = Record<string, unknown>;

export const BUILT_IN_TEMPLATES = path.resolve(import.meta.dirname, '../../templates');
export const TEMPLATE_SUFFIX = '.ejs';

/** The built-in templates in a folder at any depth, relative to it and without their suffix. */
export function listTemplates(folder: string): string[] {
  return fs
    .readdirSync(path.join(BUILT_IN_TEMPLATES, folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(TEMPLATE_SUFFIX))
    .map((file) => file.slice(0, -TEMPLATE_SUFFIX.length).split(path.sep).join('/'))
    .sort();
}

/** Renders templates by name, such as `shared/style.css`. The project's own copy of one wins. */
export class Templates {
  /** @param overrides The project's folder of templates. */
  constructor(
    private readonly tree: Tree,
    private readonly overrides: string | undefined,
  ) {}

  /** `<%= %>` escapes nothing, since the output is code. `include(name, more)` takes a full name too. */
  render(name: string, variables: Variables = {}): string {
    const { file, text } = this.load(name + TEMPLATE_SUFFIX);
    const include = (other: string, more: Variables = {}): string => this.render(other, { ...variables, ...more });
    try {
      return ejs.render(text, { ...variables, include }, { escape: (value: unknown) => String(value ?? '') });
    } catch (error) {
      if (error instanceof ModwrightError) throw error;
      const message = messageOf(error);
      const line = /^ejs:(\d+)/.exec(message)?.[1];
      const cause = line ? message.split('\n').at(-1) : message.split(/\n| while compiling/)[0];
      throw new ModwrightError(
        'template-failed',
        `The template ${file}${line ? `:${line}` : ''} failed: ${cause}`,
        'Correct it, or delete your copy to use the built-in one. docs/templates.md lists the variables.',
      );
    }
  }

  private load(name: string): { file: string; text: string } {
    const override = path.posix.join(this.overrides ?? '', name);
    const bytes = this.overrides === undefined ? undefined : this.tree.read(override);
    if (bytes) return { file: override, text: decodeText(override, bytes).text };
    const file = path.join(BUILT_IN_TEMPLATES, name);
    if (fs.existsSync(file)) return { file, text: fs.readFileSync(file, 'utf8') };
    throw new ModwrightError(
      'template-failed',
      `There is no template named ${name}.`,
      'Name an included template by its full path, such as shared/style.css.',
    );
  }
}
