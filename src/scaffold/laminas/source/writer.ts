import { ModwrightError } from '../../../errors.js';
import { namespaceOf, quotePhp, shortNameOf } from '../../../php/names.js';
import { PhpSyntaxError } from '../../../php/syntax/parser.js';
import type { Variables } from '../../templates.js';
import { fileOfClass, type Module } from '../project/modules.js';
import { MODERN_PHP } from '../project/platform.js';
import type { Project } from '../project/project.js';
import { importClasses } from './imports.js';

const LINE_WIDTH = 80;

/** Renders a PHP template in the application's dialect: its framework's prefix, its PHP version, its arrays. */
async function renderPhp(project: Project, template: string, variables: Variables): Promise<string> {
  const source = await inDialect(project, template, renderTemplate(project, template, variables));
  return template.endsWith('.phtml') ? source : importClasses(source);
}

export function renderTemplate(project: Project, template: string, variables: Variables): string {
  const common = { quote: quotePhp, list, containerType: `\\${containerTypeOf(project)}` };
  return project.workspace.templates.render(`laminas/${template}`, { ...common, ...variables });
}

export async function inDialect(project: Project, template: string, modern: string): Promise<string> {
  const { platform, longArrays } = project;
  const source = platform.prefix === 'Zend' ? forZend(project, modern) : modern;
  if (platform.php >= MODERN_PHP && !longArrays) return source;
  const { downgrade } = await import('./downgrade.js');
  try {
    return downgrade(source, { php: platform.php, longArrays });
  } catch (error) {
    if (!(error instanceof PhpSyntaxError)) throw error;
    throw new ModwrightError(
      'template-failed',
      `The template laminas/${template} gives PHP that cannot be used: in line ${error.line}, ${error.message}.`,
      'Correct it, or delete your copy to use the built-in one.',
    );
  }
}

export async function writePhp(
  project: Project,
  template: string,
  file: string,
  variables: Variables = {},
): Promise<void> {
  project.workspace.create(file, await renderPhp(project, template, variables));
}

/** For a file that is meant to be edited. */
export async function writePhpIfMissing(
  project: Project,
  template: string,
  file: string,
  variables: Variables = {},
): Promise<void> {
  if (!project.tree.exists(file)) project.tree.write(file, await renderPhp(project, template, variables));
}

export function writeClass(
  project: Project,
  module: Module,
  template: string,
  className: string,
  variables: Variables = {},
): Promise<void> {
  return writePhp(project, template, fileOfClass(module, className), { ...variables, ...classVariables(className) });
}

export function classVariables(className: string): Variables {
  return { namespace: namespaceOf(className), className: shortNameOf(className) };
}

export function containerTypeOf(project: Project): string {
  const { generation, prefix } = project.platform;
  if (generation === 2) return project.framework('ServiceManager\\ServiceLocatorInterface');
  return prefix === 'Zend' ? 'Interop\\Container\\ContainerInterface' : 'Psr\\Container\\ContainerInterface';
}

function forZend({ platform }: Project, source: string): string {
  const renamed = source.replace(/(?<![\w\\])\\Laminas\\/g, '\\Zend\\');
  return platform.generation === 3 ? renamed : renamed.replaceAll('\\Zend\\Hydrator\\', '\\Zend\\Stdlib\\Hydrator\\');
}

/** An array literal, on one line if it is short. */
function list(items: readonly string[], indent: string): string {
  const line = `[${items.join(', ')}]`;
  return line.length <= LINE_WIDTH ? line : `[\n${items.map((item) => `${indent}    ${item},\n`).join('')}${indent}]`;
}
