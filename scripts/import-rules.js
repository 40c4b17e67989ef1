// ESLint rules for the imports in src/. Type imports and dynamic imports count.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const SOURCE_FOLDER = path.resolve(import.meta.dirname, '../src');

function targetOf(importer, specifier) {
  return path.resolve(path.dirname(importer), specifier).replace(/\.js$/, '.ts');
}

/** A rule that hands each relative import to `faultOf`, and reports what that returns. */
function importRule(faultOf) {
  return {
    meta: { schema: false },
    create(context) {
      const check = ({ source }) => {
        if (!source?.value?.startsWith('.')) return;
        const message = faultOf(targetOf(context.filename, source.value), context);
        if (message) context.report({ node: source, message });
      };
      return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
    },
  };
}

const knownImports = new Map();

function importsOf(file) {
  if (!knownImports.has(file)) {
    const { importedFiles } = ts.preProcessFile(fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');
    const relative = importedFiles.filter(({ fileName }) => fileName.startsWith('.'));
    knownImports.set(
      file,
      relative.map(({ fileName }) => targetOf(file, fileName)),
    );
  }
  return knownImports.get(file);
}

/** The shortest chain of imports from one file to another. */
function chainBetween(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

export const rules = {
  /** Its options are the folders of src/ that a file may not import from. */
  'import-direction': importRule((target, { options }) => {
    const [layer] = path.relative(SOURCE_FOLDER, target).split(path.sep);
    return options.includes(layer) && `${layer}/ is above this folder.`;
  }),
  'no-import-circle': importRule((target, { filename }) => {
    const chain = chainBetween(target, filename)?.map((file) => path.relative(SOURCE_FOLDER, file));
    return chain && `This import leads back here: ${chain.join(' > ')}.`;
  }),
};
