import { decodeText } from '../../project/text.js';
import type { Variables } from '../templates.js';
import type { Workspace } from '../workspace.js';
import { MODULE_TYPE } from './layout.js';
import { element, quote, sqlName, wrap } from './printing.js';
import { SourceEditor } from './syntax/editor.js';
import { specifierOf } from './syntax/imports.js';
import { type CodeStyle, restyleFile, styleOf } from './syntax/style.js';

/** Renders and edits TypeScript files in the style of one project. */
export class Writer {
  constructor(
    readonly workspace: Workspace,
    readonly style: CodeStyle,
  ) {}

  /** An application follows its core files, which change only when a formatter runs over them. */
  static forApplication(workspace: Workspace): Writer {
    const { text } = decodeText(MODULE_TYPE, workspace.tree.read(MODULE_TYPE) ?? Buffer.alloc(0));
    return new Writer(workspace, { ...styleOf([text]), extension: '.js' });
  }

  /** The text of a template as it stands, for `file` or a part of it. */
  renderRaw(template: string, file: string, variables: Variables): string {
    const specifier = (other: string): string => specifierOf(file, other, this.style.extension);
    const helpers = { quote, wrap, element, sqlName, specifier };
    return this.workspace.templates.render(`typescript/${template}`, { ...helpers, ...variables });
  }

  render(template: string, file: string, variables: Variables): string {
    return restyleFile(file, this.renderRaw(template, file, variables), this.style);
  }

  generate(template: string, file: string, variables: Variables, mode?: number): void {
    this.workspace.create(file, this.render(template, file, variables), mode);
  }

  /** For a file that users and later commands add to. */
  generateIfMissing(template: string, file: string, variables: Variables, mode?: number): void {
    if (!this.workspace.tree.exists(file))
      this.workspace.tree.write(file, this.render(template, file, variables), mode);
  }

  edit(file: string): SourceEditor {
    return new SourceEditor(this.workspace, file, this.style);
  }
}
