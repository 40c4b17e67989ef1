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

/** Edition 1 of the templates of an entity is kept for projects that have overridden one of them. */
export type Edition = 1 | 2;
export const EARLIER_FOLDER = 'earlier';
/** The first line of each present template whose name both editions have. */
export const EDITION_MARK = '<%# edition 2 -%>';

function isInEarlierEdition(name: string): boolean {
  return fs.existsSync(path.join(BUILT_IN_TEMPLATES, EARLIER_FOLDER, name));
}

/** An override of edition 1 that was edited. A mere copy says nothing that the user wants, so it is passed over. */
export function findEarlierOverride(tree: Tree, overrides: string | undefined, target: string): string | undefined {
  if (overrides === undefined || !isInEarlierEdition(target)) return undefined;
  const names = listTemplates(`${EARLIER_FOLDER}/${target}`).map((name) => `${target}/${name}${TEMPLATE_SUFFIX}`);
  const edited = names.find((name) => {
    const file = path.posix.join(overrides, name);
    const bytes = tree.read(file);
    const text = bytes && decodeText(file, bytes).text.replaceAll('\r\n', '\n');
    if (text === undefined || text.includes(EDITION_MARK)) return false;
    return text !== fs.readFileSync(path.join(BUILT_IN_TEMPLATES, EARLIER_FOLDER, name), 'utf8');
  });
  return edited && path.posix.join(overrides, edited);
}

/** Renders templates by name, such as `shared/style.css`. The project's own copy of one wins. */
export class Templates {
  private edition: Edition = 2;

  /** @param overrides The project's folder of templates. */
  constructor(
    private readonly tree: Tree,
    readonly overrides: string | undefined,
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
        `Correct it, or delete your copy to use the built-in one. ${path.join(BUILT_IN_TEMPLATES, 'README.md')} lists the variables.`,
      );
    }
  }

  /** Lets an output render the templates of edition 1. */
  async inEarlierEdition(output: () => Promise<void>): Promise<void> {
    this.edition = 1;
    await output().finally(() => (this.edition = 2));
  }

  private load(name: string): { file: string; text: string } {
    const override = path.posix.join(this.overrides ?? '', name);
    const bytes = this.overrides === undefined ? undefined : this.tree.read(override);
    const text = bytes && decodeText(override, bytes).text;
    const hasEditions = isInEarlierEdition(name);
    const isOurs = !hasEditions || text?.includes(EDITION_MARK) === (this.edition === 2);
    if (text !== undefined && isOurs) return { file: override, text };
    const file = path.join(BUILT_IN_TEMPLATES, hasEditions && this.edition === 1 ? EARLIER_FOLDER : '', name);
    if (fs.existsSync(file)) return { file, text: fs.readFileSync(file, 'utf8') };
    throw new ModwrightError(
      'template-failed',
      `There is no template named ${name}.`,
      'Name an included template by its full path, such as shared/style.css.',
    );
  }
}
