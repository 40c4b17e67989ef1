import fs from 'node:fs';
import path from 'node:path';
import { topLevelOf } from '../../src/php/syntax/namespaces.js';
import { parsePhp } from '../../src/php/syntax/parser.js';
import type { Node } from '../../src/php/syntax/tree.js';

/** One slip in a working project. */
export interface Mutant {
  kind: string;
  title: string;
  /** Returns the function that takes it back. */
  apply: (root: string) => () => void;
}

const NAME_TYPES = ['name', 'qualified_name', 'namespace_name', 'string', 'string_content'];
const read = (root: string, file: string) => fs.readFileSync(path.join(root, file), 'latin1');
const lineOf = ({ tree, start }: Node) => tree.source.slice(0, start).split('\n').length;
const flipped = (word: string) =>
  (word[0] === word[0].toLowerCase() ? word[0].toUpperCase() : word[0].toLowerCase()) + word.slice(1);
const isInclude = (node: Node) => /^(require|include)/.test(node.children[0]?.type ?? '');
const isImport = (node: Node) => node.type === 'namespace_use_declaration';

/** Whether a statement has to do with loading. The order of the others is the program's own business. */
const bearsOnLoading = (node: Node) =>
  isInclude(node) ||
  (node.type !== 'expression_statement' && /_(declaration|definition)$|^declare/.test(node.type)) ||
  /^(\\?class_alias|spl_autoload_register|define|\w+::register)\(/.test(node.text);

function edit(kind: string, file: string, node: Node, what: string, source: string): Mutant {
  const apply = (root: string) => {
    const write = (text: string) => fs.writeFileSync(path.join(root, file), text, 'latin1');
    write(source);
    return () => write(node.tree.source);
  };
  return { kind, title: `${file}:${lineOf(node)} ${what}`, apply };
}

function move(kind: string, from: string, to: string): Mutant {
  const apply = (root: string) => {
    const made = fs.mkdirSync(path.dirname(path.join(root, to)), { recursive: true });
    fs.renameSync(path.join(root, from), path.join(root, to));
    return () => {
      fs.renameSync(path.join(root, to), path.join(root, from));
      if (made) fs.rmSync(made, { recursive: true });
    };
  };
  return { kind, title: `${from} to ${to}`, apply };
}

function editsOf(file: string, source: string, words: ReadonlySet<string>): Mutant[] {
  const root = parsePhp(source);
  const statements = topLevelOf(root).filter((node) => !node.is(['php_tag', 'text', 'text_interpolation']));
  const firstLine = ({ text }: Node) => text.split('\n')[0];
  const drops = statements.flatMap((node) => {
    const kind = isImport(node) ? 'drop an import' : isInclude(node) ? 'drop an include' : undefined;
    return kind ? edit(kind, file, node, node.text, source.slice(0, node.start) + source.slice(node.end)) : [];
  });
  const swaps = statements.flatMap((one, index) =>
    statements.slice(index + 1, index + 4).flatMap((other) => {
      const between = source.slice(one.end, other.start);
      if (![one, other].some(bearsOnLoading) || between.includes('?>')) return [];
      const moved =
        source.slice(0, one.start) + between.trimStart() + other.text + '\n' + one.text + source.slice(other.end);
      return edit('reorder lines', file, one, `${firstLine(one)} below ${firstLine(other)}`, moved);
    }),
  );
  const isMember = ({ role, parent }: Node) =>
    role === 'name' && !/^(class|interface|trait|enum|namespace)_/.test(parent?.type ?? '');
  const letters = root.descendants(NAME_TYPES).flatMap((node) =>
    [...node.text.matchAll(/\w+/g)].flatMap(({ 0: word, index }) => {
      if (!words.has(word) || isMember(node)) return [];
      const start = node.start + index;
      const changed = source.slice(0, start) + flipped(word) + source.slice(start + word.length);
      return edit('change case in code', file, node, `${flipped(word)} in ${node.text}`, changed);
    }),
  );
  return [...drops, ...swaps, ...letters];
}

/** Every slip of each kind that these files allow. The scripts stay where they are. */
export function mutantsOf(root: string, files: readonly string[], scripts: readonly string[]): Mutant[] {
  const sources = new Map(files.map((file) => [file, read(root, file)]));
  const declared = [...sources.values()].flatMap((source) =>
    [...source.matchAll(/^(?:\w+ )?(?:class|interface|trait|enum|namespace) ([\w\\]+)/gm)].flatMap(([, name]) =>
      name.split('\\'),
    ),
  );
  const words = new Set([...declared, ...files.flatMap((file) => file.replace(/\.\w+$/, '').split('/'))]);
  const folders = [...new Set(files.map(path.posix.dirname))];
  const isFree = (place: string) => !scripts.some((script) => `${script}/`.startsWith(`${place}/`));
  const moves = files.filter(isFree).flatMap((file) => {
    const [folder, name] = [path.posix.dirname(file), path.posix.basename(file)];
    const targets = [`${folder}/Extra`, folders[(folders.indexOf(folder) + 1) % folders.length]].map((to) =>
      path.posix.join(to, name),
    );
    return targets.filter((to) => !fs.existsSync(path.join(root, to))).map((to) => move('move a file', file, to));
  });
  const respellings = [...files, ...folders.filter((folder) => folder !== '.')]
    .filter(isFree)
    .map((place) =>
      move('change case on disk', place, path.posix.join(place, '..', flipped(path.posix.basename(place)))),
    );
  return [...moves, ...respellings, ...[...sources].flatMap(([file, source]) => editsOf(file, source, words))];
}
