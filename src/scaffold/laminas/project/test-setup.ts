import { shellWordOf } from '../../../changes/paths.js';
import { applyEdits, indentAt, insertAt, lineEndOf } from '../../../changes/text-edits.js';
import { COMPOSER_FILE } from '../../../project/composer.js';
import type { Module } from './modules.js';
import { addAutoloadRule } from './packages.js';
import type { Project } from './project.js';

/** Makes a module's tests loadable and part of the suite. Without Composer nothing could load them: then it is false. */
export function setUpTests(project: Project, module: Module): boolean {
  const { tree, workspace, platform } = project;
  if (!tree.exists(COMPOSER_FILE)) return false;
  const folder = `${module.folder}/test`;
  // Tests of a model do not start the module manager, which is what loads such a module otherwise.
  if (!module.isLoadedByComposer) addAutoloadRule(project, 'autoload-dev', module.name, module.sourceFolder);
  addAutoloadRule(project, 'autoload-dev', `${module.name}Test`, folder);

  const suiteFile = ['phpunit.xml.dist', 'phpunit.xml'].find((file) => tree.exists(file));
  const isInSuite = suiteFile !== undefined && addToSuite(project, suiteFile, folder);
  const hasPhpunit = platform.required.has('phpunit/phpunit') || platform.installed.has('phpunit/phpunit');
  const note = `To run the tests: ${hasPhpunit ? '' : 'composer require --dev phpunit/phpunit, then '}vendor/bin/phpunit ${shellWordOf(folder)}`;
  if ((!isInSuite || !hasPhpunit) && !workspace.notes.includes(note)) workspace.notes.push(note);
  return true;
}

function addToSuite({ tree }: Project, file: string, folder: string): boolean {
  const xml = tree.readText(file, 'latin1') ?? '';
  const folders = [...withoutXmlComments(xml).matchAll(/<testsuite\b[^]*?<\/testsuite>/g)].flatMap((suite) =>
    [...suite[0].matchAll(/<directory\b[^>]*>\s*(\.\/)?([^<]*?)\/?\s*<\/directory>/g)].map((match) => ({
      dot: match[1] ?? '',
      segments: (match[2] ?? '').split('/').filter((segment) => segment !== '.' && segment !== ''),
      end: suite.index + match.index + match[0].length,
    })),
  );
  const wanted = folder.split('/');
  if (folders.some(({ segments }) => segments.every((segment, index) => segment === '*' || segment === wanted[index])))
    return true;
  const last = folders.at(-1);
  if (!last) return false;
  const line = `${lineEndOf(xml)}${indentAt(xml, last.end)}<directory>${last.dot}${folder}</directory>`;
  tree.write(file, Buffer.from(applyEdits(xml, [insertAt(last.end, line)]), 'latin1'));
  return true;
}

/** Offsets stay the same. */
export function withoutXmlComments(xml: string): string {
  return xml.replace(/<!--[^]*?-->/g, (comment) => '_'.repeat(comment.length));
}
