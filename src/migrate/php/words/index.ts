import type { Finding } from '../../../changes/plan.js';
import { applyEdits, lineAt } from '../../../changes/text-edits.js';
import { count } from '../../../counting.js';
import { attempt } from '../../../errors.js';
import { fromSource, SOURCE_ENCODING } from '../../../php/literals.js';
import { foldCase } from '../../../php/names.js';
import { tryToParse } from '../../../php/syntax/parser.js';
import { decodeText } from '../../../project/text.js';
import type { MigrationOptions } from '../../types.js';
import type { Codebase } from '../codebase.js';
import { type Candidate, type Renaming, writeSource } from '../migration.js';
import { untouchedFiles } from '../move/other-hands/source-readers.js';
import { rewordComments } from './comments.js';
import { anchorsIn, reword } from './documents.js';
import { isRstFile, writeGuide } from './guide.js';
import { type Names, Wording } from './wording.js';

const DOCUMENT = /\.(md|markdown|mdown|mkd|re?st)$|(^|\/)readme(\.txt)?$/i;
const HISTORY_FILE =
  /(^|\/|[-_.])(change[-_]?logs?|changes|news|history|releases?([-_ ]?notes?)?|upgrad(e|es|ing)|whats[-_]?new|deprecat(ed|ions?)|migrat(ion|ing))([-_. ][^/]*)?$/i;
const HISTORY_FOLDER = /(^|\/)(change[-_]?logs?|changes|releases?([-_]?notes)?|upgrad(es?|ing)|\.changeset|_posts)\//i;

/** A run, once its code is rewritten. */
interface Run {
  codebase: Codebase;
  candidates: readonly Candidate[];
  renaming: Renaming;
}

/** Makes documents and comments follow the new names, and writes the upgrade guide, each if it is asked for. */
export function followWithWords(run: Run, options: MigrationOptions): { notes: string[]; findings: Finding[] } {
  const { codebase, candidates, renaming } = run;
  const { docs, upgradeGuide } = options;
  const known = new Map([...codebase.legacy.entries, ...candidates].map(({ from, to }) => [from, to]));
  const moved = new Map([...known].filter(([from]) => renaming.newNames.has(foldCase(from))));
  const [notes, findings]: [string[], Finding[]] = [[], []];
  if (docs && moved.size > 0) {
    const documents = rewordDocuments(codebase, moved, findings);
    const sources = rewordSources(run, moved);
    const places = `${count(documents.length, 'document')} and the comments of ${count(sources.length, 'file')}`;
    if (documents.length + sources.length > 0) notes.push(`Class names are changed in ${places}.`);
  }
  if (upgradeGuide === undefined) return { notes, findings };
  const shipped = [...moved].filter(([from, to]) => {
    const path = (codebase.classes.find(to) ?? codebase.classes.find(from))?.file.path;
    return path !== undefined && codebase.files.isOwn(path) && !codebase.files.isTest(path);
  });
  shipped.sort(([a], [b]) => (a < b ? -1 : 1));
  if (shipped.length > 0) writeGuide(codebase, upgradeGuide, shipped);
  else notes.push(`${upgradeGuide} is not written, since no class outside the tests has a new name.`);
  return { notes, findings };
}

function rewordDocuments({ tree, files, listing, isExcluded }: Codebase, moved: Names, findings: Finding[]): string[] {
  const names = new Map([...moved].map(([from, to]) => [fromSource(from), fromSource(to)]));
  const documents = listing.own.flatMap((file) => {
    const decoded = DOCUMENT.test(file) && attempt(() => decodeText(file, tree.read(file) ?? Buffer.alloc(0)));
    return decoded ? { file, ...decoded } : [];
  });
  const anchors = new Map(documents.flatMap(({ text }) => anchorsIn(text)));
  return documents.flatMap(({ file, text, encode }) => {
    // Among tests, a document is what some test reads or expects.
    const isData = /(^|\/)fixtures?\//i.test(file) || (files.isTest(file) && !/^[^/]+\/readme[^/]*$/i.test(file));
    if (isExcluded(file) || isData || HISTORY_FILE.test(file) || HISTORY_FOLDER.test(file)) return [];
    const wording = new Wording(names);
    reword(text, isRstFile(file), wording, anchors);
    const { edits, left } = wording;
    for (const [line, name] of new Map(left.map(({ start, text: old }) => [lineAt(text, start), old]))) {
      const message = `${name} stays here: in a string, a path, a declaration or other code than PHP, ${names.get(name)} could mean something else.`;
      findings.push({ code: 'old-name-in-docs', file, line, message });
    }
    if (edits.length === 0) return [];
    tree.write(file, encode(applyEdits(text, edits)));
    return file;
  });
}

function rewordSources({ codebase, candidates, renaming }: Run, names: Names): string[] {
  const { tree, own, program } = codebase;
  const untouched = untouchedFiles(program, candidates);
  const paths = own.filter((file) => !untouched.has(file)).map(({ path }) => path);
  const targets = candidates.filter(({ file, target }) => target !== file.path).map(({ target }) => target);
  return [...new Set([...paths, ...targets])].filter((path) => {
    const source = tree.readText(path, SOURCE_ENCODING) ?? '';
    const wording = new Wording(names);
    const mayHaveNames = wording.mentionsIn(source.match(/\/\*[^]*?\*\/|(\/\/|#).*/g)?.join('\n') ?? '').length > 0;
    const root = mayHaveNames ? tryToParse(source) : undefined;
    if (root) rewordComments(root, wording, renaming.hasDocblockReader);
    if (wording.edits.length > 0) writeSource(tree, path, applyEdits(source, wording.edits));
    return wording.edits.length > 0;
  });
}
